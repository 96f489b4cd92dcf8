// What the visitor can ask of the member: an update, a delete and a scan. Each reports its outcome.

import * as api from "./api.js";
import { byId, html, show } from "./dom.js";
import { chosenObject } from "./objects.js";
import { clock, duration } from "./words.js";

let writer = null;

export function showWriter(member) {
  writer = member;
  const name = chosenObject();
  show(byId("update-label"), `Write member ${member}'s segment`, name !== null && [" of ", html("code", {}, name)]);
}

/** Runs one operation at a time in each place. The buttons stay enabled meanwhile, or they would lose the focus. */
async function perform(place, operation, explain) {
  const name = chosenObject();
  if (name === null || place.className === "pending") return;
  const say = (tone, verdict, detail) => {
    place.className = tone;
    show(place, html("strong", {}, verdict), " ", detail);
  };
  say("pending", "Waiting for a quorum…");
  try {
    say("good", ...(await operation(name)));
  } catch (problem) {
    say("bad", ...explain(problem));
  }
}

function failedWrite({ status, outcome, message }) {
  const cause = status === 0 ? "No answer came." : `HTTP ${status}: ${message}.`;
  if (outcome !== "not-applied") return ["Outcome unknown.", `${cause} It may still take effect: watch the segment.`];
  return ["Not applied.", status === 401 ? `${cause} Change the token, at the top of the page.` : cause];
}

async function update(name) {
  const receipt = await api.update(name, byId("value").value);
  return ["Applied.", `Version ${receipt.version} of ${name} is on a quorum's disks.`];
}

async function remove(name) {
  const receipt = await api.remove(name);
  return ["Applied.", `Member ${receipt.member}'s segment of ${name} is empty.`];
}

async function scan(name) {
  const began = performance.now();
  const timestamps = await api.scan(name);
  return ["Certified.", `The view at ${clock(timestamps)} came in ${duration(performance.now() - began)}.`];
}

addEventListener("hashchange", () => showWriter(writer));

byId("update-form").addEventListener("submit", (event) => {
  event.preventDefault();
  perform(byId("outcome"), update, failedWrite);
});

byId("value").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("update-form").requestSubmit();
});

byId("delete").addEventListener("click", () => perform(byId("outcome"), remove, failedWrite));

byId("scan").addEventListener("click", () =>
  perform(byId("scan-outcome"), scan, (problem) => ["No view.", `The scan failed: ${problem.message}.`]),
);
