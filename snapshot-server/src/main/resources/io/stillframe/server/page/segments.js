// The chosen object's segments, kept current by a watch.

import * as api from "./api.js";
import { showWhole } from "./dialogs.js";
import { byId, html, show } from "./dom.js";
import { parseEvent } from "./exact.js";
import { repeat } from "./repeat.js";
import { nameText, valueText } from "./text.js";
import { visible } from "./words.js";

/** A busy object changes far more often than anyone can read. */
const REDRAW = 100;
const WAITING = "waiting for a view";

let scan = null;
let status = null;
/** Why the scan may be old, or null while its watch is current. */
let doubt = WAITING;

export function keepWatching(object, signal) {
  let unread = null;
  let latestDoubt = WAITING;
  let due = false;
  const redraw = () => {
    due = false;
    if (signal.aborted) return;
    if (unread !== null) [scan] = parseEvent(unread).objects;
    unread = null;
    doubt = latestDoubt;
    draw();
  };
  const note = (why) => {
    latestDoubt = why;
    if (!due) setTimeout(redraw, REDRAW);
    due = true;
  };
  const onEvent = (type, text) => {
    if (type === "stale") note(`stale, ${visible(JSON.parse(text).detail)}`);
    if (type !== "message") return;
    // The event that ends a stale time has no object if nothing has changed.
    if (JSON.parse(text).objects.length > 0) unread = text;
    note(null);
  };
  redraw();
  const step = () => api.watch(object, signal, onEvent).then(() => note("the member ended the watch"));
  repeat(signal, 1000, step, (problem) => note(problem.message));
}

/** Takes the member's latest status, or null while it is unreachable. */
export function noteStatus(latest) {
  status = latest;
  draw();
}

function draw() {
  const why = status === null ? "unreachable" : (doubt ?? (status.quorum ? null : "no quorum"));
  byId("freshness").className = why === null ? "health up" : "health down";
  show(byId("freshness"), why === null ? "Live" : `Not live: ${why}`);
  show(byId("watched"), scan && ["The segments of ", nameText(scan.object)]);
  byId("segments").classList.toggle("outdated", why !== null);
  show(byId("segments"), scan?.segments.map(row));
}

function row({ member, version, value }) {
  const mine = member === status?.member;
  return html(
    "tr",
    { class: mine && "mine" },
    html("th", { scope: "row" }, member, mine && html("small", {}, " here")),
    html("td", { class: "value" }, valueText(value, member)),
    html("td", {}, version),
  );
}

addEventListener("hashchange", () => {
  scan = null;
  doubt = WAITING;
  draw();
});

byId("segments").addEventListener("click", ({ target }) => {
  if (target.dataset.row) showWhole({ object: scan.object, ...scan.segments[target.dataset.row] });
});
