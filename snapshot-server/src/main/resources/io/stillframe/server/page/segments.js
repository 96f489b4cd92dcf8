// The chosen object's segments, kept current by a watch.

import * as api from "./api.js";
import { byId, html, show } from "./dom.js";
import { isPunctuation, parseScan, tokens } from "./exact.js";
import { repeat } from "./repeat.js";
import { hasQuorum } from "./summary.js";
import { bytes, visible } from "./words.js";

const CLIP = 160;
/** A busy object changes far more often than anyone can read. */
const REDRAW = 100;
const WAITING = "waiting for a view";

let scan = null;
let status = null;
/** Why the scan may be old, or null while its watch is open. */
let doubt = WAITING;

export function keepWatching(object, signal) {
  let unread = null;
  const read = () => {
    if (signal.aborted) return;
    scan = parseScan(unread);
    unread = doubt = null;
    draw();
  };
  const onScan = (text) => {
    if (unread === null) setTimeout(read, REDRAW);
    unread = text;
  };
  const lost = (why) => {
    doubt = why;
    draw();
  };
  lost(WAITING);
  const step = () => api.watch(object, signal, onScan).then(() => lost("the member ended the watch"));
  repeat(signal, 1000, step, (problem) => lost(problem.message));
}

/** Takes the member's latest status, or null while it is unreachable. */
export function noteStatus(latest) {
  status = latest;
  draw();
}

function draw() {
  const why = status === null ? "unreachable" : hasQuorum(status) ? doubt : "no quorum";
  byId("freshness").className = why === null ? "health up" : "health down";
  show(byId("freshness"), why === null ? "Live" : `Not live: ${why}`);
  show(byId("watched"), scan && `The segments of ${scan.object}`);
  show(byId("segments"), scan?.segments.map(row));
}

function row({ member, version, value }) {
  const mine = member === status?.member;
  return html(
    "tr",
    { class: mine && "mine" },
    html("th", { scope: "row" }, member, mine && html("small", {}, " here")),
    html("td", {}, value === undefined ? html("em", { class: "quiet" }, "empty") : clipped(member, value)),
    html("td", {}, version),
  );
}

function clipped(member, value) {
  if (value.length <= CLIP) return coloured(value);
  const start = value.slice(0, CLIP).replace(/[\ud800-\udbff]$/, "");
  const more = `Show all ${bytes(new Blob([value]).size)}`;
  return [coloured(start), "… ", html("button", { type: "button", class: "plain", "data-member": member }, more)];
}

/** Each token is isolated, so right-to-left text in one cannot move its neighbours. */
function coloured(value) {
  const kind = (token) => (token.startsWith('"') ? "string" : isPunctuation(token) ? "punctuation" : "literal");
  const parts = [...tokens(value)].map(([token]) => [
    html("bdi", { class: kind(token), dir: "ltr" }, visible(token)),
    token === "," && html("wbr", {}),
  ]);
  return html("code", {}, parts);
}

addEventListener("hashchange", () => {
  scan = null;
  doubt = WAITING;
  draw();
});

byId("segments").addEventListener("click", ({ target }) => {
  const segment = scan.segments[target.dataset.member];
  if (!segment) return;
  show(byId("whole-title"), `Member ${segment.member}'s segment of ${scan.object}, version ${segment.version}`);
  show(byId("whole-value"), visible(segment.value));
  byId("whole").showModal();
});

byId("whole-close").addEventListener("click", () => byId("whole").close());
byId("whole").addEventListener("close", () => show(byId("whole-value")));
