// Lists the objects that exist, and lets the visitor choose one. The choice lives in the address, after the #.

import * as api from "./api.js";
import { byId, html, show } from "./dom.js";
import { repeat } from "./repeat.js";

const LISTED = 24;
const FIRST_OBJECT = "greeting";
/** A listing is a scan that includes the values, so it is repeated only after a write, and no sooner than this. */
const REST = 3_000;
/** A listing that has more pages also keeps a view alive at the member. */
const LONG_REST = 30_000;

const input = byId("object");
let prefix = "";
let listing = null;
let latestClock = [];

/** The object to watch, or null while there is none. */
export function chosenObject() {
  const name = new URLSearchParams(location.hash.slice(1)).get("object");
  return name !== null && objection(name) === null ? name : null;
}

const address = (name) => `#object=${name}`;

function objection(name) {
  if (!/^[\w.:-]{1,200}$/.test(name)) return "A name is 1 to 200 of A-Z a-z 0-9 . _ : -";
  return /^\.\.?$/.test(name) ? "A browser cannot ask for the names . and .. (the command line can)." : null;
}

export function noteClock(clock) {
  latestClock = clock;
}

export function keepListing(signal) {
  const step = async () => {
    if (!outdated()) return;
    const asked = prefix;
    listing = { ...(await api.list(asked, LISTED, signal)), prefix: asked, at: performance.now() };
    chooseUnlessChosen(listing.names.find((name) => objection(name) === null));
    draw();
  };
  listing = null;
  repeat(signal, 500, step, () => chooseUnlessChosen());
}

function outdated() {
  if (listing === null || listing.prefix !== prefix) return true;
  const written = latestClock.some((timestamp, member) => timestamp > listing.clock[member]);
  return written && performance.now() - listing.at > (listing.more ? LONG_REST : REST);
}

function chooseUnlessChosen(name = FIRST_OBJECT) {
  if (chosenObject() === null) location.replace(address(name));
}

function draw() {
  const chosen = chosenObject();
  const names = listing?.names ?? [];
  const link = (name) =>
    objection(name) === null
      ? html("a", { href: address(name), "aria-current": name === chosen && "true" }, name)
      : html("span", { title: objection(name) }, name);
  const note = (text) => html("span", { class: "quiet" }, text);
  show(
    byId("objects"),
    (chosen === null || names.includes(chosen) ? names : [chosen, ...names]).map(link),
    listing?.more && note("and more: type the start of a name"),
    listing?.names.length === 0 && note(listing.prefix ? "no name starts with this" : "nothing has been written yet"),
  );
}

input.addEventListener("input", () => {
  const typed = input.value.trim();
  show(byId("object-problem"));
  if (typed === "" || objection(typed) === null) prefix = typed;
});

byId("object-form").addEventListener("submit", (event) => {
  event.preventDefault();
  const name = input.value.trim();
  show(byId("object-problem"), objection(name));
  if (objection(name) === null) {
    input.value = prefix = "";
    location.hash = address(name);
  }
});

addEventListener("hashchange", draw);
