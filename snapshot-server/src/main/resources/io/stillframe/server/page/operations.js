// What the visitor can ask of the member: writes, a scan and a proof. Each reports its outcome.

import * as api from "./api.js";
import { checkProof } from "./checker.js";
import { confirmDelete } from "./dialogs.js";
import { byId, html, show } from "./dom.js";
import { isName } from "./names.js";
import { chosenObject, onTyped, openObject, requireTyped } from "./objects.js";
import { nameText } from "./text.js";
import { clock, count, duration } from "./words.js";

let writer = null;

export function showWriter(member) {
  writer = member;
  const name = byId("object").value;
  show(byId("update-label"), `Write member ${member}'s segment of `, isName(name) ? nameText(name) : "the name above");
}

const busy = (place) => place.className === "pending";

/** Runs one operation at a time in each place. The buttons stay enabled meanwhile, or they would lose the focus. */
async function perform(place, operation, explain) {
  if (busy(place)) return;
  const say = (tone, verdict, ...detail) => {
    place.className = tone;
    show(place, html("strong", {}, verdict), " ", detail);
  };
  say("pending", "Waiting for a quorum…");
  try {
    say("good", ...(await operation()));
  } catch (problem) {
    say("bad", ...explain(problem));
  }
}

function failedWrite({ status, outcome, message }) {
  if (status === null) return ["Not applied.", `${message}.`];
  const cause = status === 0 ? "No answer came." : `HTTP ${status}: ${message}.`;
  if (outcome !== "not-applied") return ["Outcome unknown.", `${cause} It may still take effect: watch the segment.`];
  return ["Not applied.", status === 401 ? `${cause} Change the token, at the top of the page.` : cause];
}

/** A write takes its name from the field, once, whichever object is open then or later. */
function withTypedName(action) {
  const name = busy(byId("outcome")) ? null : requireTyped();
  if (name !== null) action(name);
}

const write = (operation) => perform(byId("outcome"), async () => ["Applied.", await operation()], failedWrite);

function update(name) {
  openObject(name);
  write(async () => {
    const { version } = await api.update(name, byId("value").value);
    return [`Version ${version} of `, nameText(name), " is on a quorum's disks."];
  });
}

const FINAL = "Other members' segments stay. It cannot be undone.";

async function remove(name) {
  if (!(await confirmDelete(["Delete ", nameText(name), "?"], `This empties member ${writer}'s segment. ${FINAL}`)))
    return;
  openObject(name);
  write(async () => [`Member ${(await api.remove(name)).member}'s segment of `, nameText(name), " is empty."]);
}

async function removePrefix(prefix) {
  const question = ["Delete every object whose name starts with ", nameText(prefix), "?"];
  if (!(await confirmDelete(question, `This empties member ${writer}'s segment of each of them. ${FINAL}`))) return;
  write(async () => [
    `Emptied ${count((await api.removePrefix(prefix)).deleted, "segment")} under `,
    nameText(prefix),
    ".",
  ]);
}

async function scan() {
  const began = performance.now();
  const timestamps = await api.scan(chosenObject());
  return ["Certified.", `The view at ${clock(timestamps)} came in ${duration(performance.now() - began)}.`];
}

async function downloadProof() {
  const name = chosenObject();
  const nonce = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, "0"),
  ).join("");
  const proof = await api.prove(name, nonce);
  // An old proof, or one of less than was asked for, would hold too.
  const scope = [proof?.nonce, proof?.names, proof?.owner, proof?.from, proof?.before];
  if (JSON.stringify(scope) !== JSON.stringify([nonce, [name], null, null, null])) {
    throw new Error("the member did not answer with a proof of this request");
  }
  const file = new File([JSON.stringify(proof), "\n"], `proof-${nonce.slice(0, 8)}.json`, { type: "application/json" });
  const href = URL.createObjectURL(file);
  html("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  checkProof(file);
  return ["Downloaded.", `${file.name} is about `, nameText(name), `, under the new nonce ${nonce}. Check it below.`];
}

onTyped(() => writer !== null && showWriter(writer));

byId("update-form").addEventListener("submit", (event) => {
  event.preventDefault();
  withTypedName(update);
});

byId("value").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("update-form").requestSubmit();
});

byId("delete").addEventListener("click", () => withTypedName(remove));
byId("delete-prefix").addEventListener("click", () => withTypedName(removePrefix));

function onRead(id, operation, verdict) {
  byId(id).addEventListener("click", () => {
    if (chosenObject() !== null) perform(byId(`${id}-outcome`), operation, ({ message }) => [verdict, `${message}.`]);
  });
}

onRead("scan", scan, "No view:");
onRead("download", downloadProof, "No proof:");
