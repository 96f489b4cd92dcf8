// The part of the page that checks a proof against the visitor's own cluster file. It asks no member for anything.

import { showWhole } from "./dialogs.js";
import { byId, html, show } from "./dom.js";
import { readCluster } from "./proof-files.js";
import { describe } from "./proved.js";
import { Refusal } from "./strict-json.js";
import { verify } from "./verifier.js";
import { bytes, count, visible } from "./words.js";

/** The page does nothing else while it checks, so it takes less than the format allows. */
const LARGEST = 16 << 20;
const ROWS = 200;

const picker = (id, label, hint) =>
  html(
    "div",
    { id: `${id}-zone`, class: "zone" },
    html("label", { for: id }, label),
    html("input", { id, type: "file", "aria-describedby": `${id}-note` }),
    html("p", { id: `${id}-note`, class: "quiet" }, hint),
  );

show(
  byId("checker"),
  html(
    "div",
    { class: "zones" },
    picker(
      "cluster-file",
      "Your own cluster.json",
      "Use the copy that you already trust, never one sent with the proof.",
    ),
    picker("proof-file", "The proof", "Choose it, or drop it anywhere on this page. Neither file leaves your browser."),
  ),
  html("p", { id: "verdict", role: "status" }),
  html("div", { id: "proved" }),
);

let proved = null;
let rows = ROWS;
/** Counts the checks, so that a slow one cannot answer for a later pair of files. */
let checks = 0;

function say(tone, verdict, detail) {
  byId("verdict").className = tone;
  show(byId("verdict"), html("strong", {}, verdict), " ", detail);
}

async function read(file) {
  if (file.size > LARGEST) throw new Error(`this page reads at most ${bytes(LARGEST)}; use stillframe verify`);
  return new Uint8Array(await file.arrayBuffer());
}

async function check() {
  const mine = ++checks;
  const [clusterFile] = byId("cluster-file").files;
  const [proofFile] = byId("proof-file").files;
  proved = null;
  show(byId("proved"));
  if (!clusterFile) return say("pending", "Not checked.", "Choose your cluster file.");
  say("pending", "Checking…");
  let cluster = null;
  try {
    const [trusted, untrusted] = await Promise.all([read(clusterFile), proofFile && read(proofFile)]);
    if (mine !== checks) return;
    cluster = readCluster(trusted);
    if (!proofFile) return say("pending", "Now choose a proof.", `The cluster file has ${count(cluster.n, "member")}.`);
    const result = verify(untrusted, cluster);
    // The bounds of a page are not signed, so anyone could cut a whole proof down to one.
    if ((result.from ?? result.before) !== undefined) throw new Refusal("it is only one page of a scan");
    proved = { ...result, cluster };
    rows = ROWS;
    show(byId("proved"), describe(proved, rows));
    say("good", "The proof holds.", `It can be relied on if at most ${cluster.f} of the ${cluster.n} members lie.`);
  } catch (failure) {
    if (mine !== checks) return;
    const reason = `${visible(failure.message).replace(/\.$/, "")}.`;
    if (!(failure instanceof Refusal)) say("bad", "Not checked:", reason);
    else say("bad", cluster === null ? "The cluster file cannot be used:" : "The proof is refused:", reason);
  }
}

function choose(id, file) {
  const chosen = new DataTransfer();
  chosen.items.add(file);
  byId(id).files = chosen.files;
  check();
}

export const checkProof = (file) => choose("proof-file", file);

byId("checker").addEventListener("change", check);

byId("proved").addEventListener("click", ({ target }) => {
  if (target.dataset.row) showWhole(proved.segments[target.dataset.row]);
  if (target.id === "more-rows") show(byId("proved"), describe(proved, (rows += ROWS)));
});

addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());

// The place of the drop decides what a file is, and its content never does: a "proof" must not become the trusted file.
addEventListener("drop", (event) => {
  const { files } = event.dataTransfer;
  if (files.length === 0) return;
  event.preventDefault();
  byId("checker").scrollIntoView({ block: "nearest" });
  if (files.length === 1)
    return choose(event.target.closest("#cluster-file-zone") ? "cluster-file" : "proof-file", files[0]);
  checks++;
  show(byId("proved"));
  say("bad", "Not checked:", "drop one file at a time.");
});
