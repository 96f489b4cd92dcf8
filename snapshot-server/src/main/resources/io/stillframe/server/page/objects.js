// Lists the objects that exist, and lets the visitor choose one. The choice lives in the address, after the #.
// The name field starts as that choice, and is what a write acts on.

import * as api from "./api.js";
import { byId, html, show } from "./dom.js";
import { isName, NAME_RULE } from "./names.js";
import { repeat } from "./repeat.js";
import { nameText } from "./text.js";

const LISTED = 24;
const FIRST_OBJECT = "greeting";
/** A listing is repeated only after a write, and no sooner than this. A prefix watch would send every name.  */
const REST = 3_000;
/** A listing that has more pages also keeps a view alive at the member. */
const LONG_REST = 30_000;

const input = byId("object");
/** What the visitor has typed since the last choice. It narrows the list. */
let prefix = "";
let listing = null;
let latestClock = [];
/** An address that this file has set itself, so its change must not replace what is typed by then. */
let ownChoice = null;
let typedListener = () => {};

/** The object to watch, or null while there is none. */
export function chosenObject() {
  const name = new URLSearchParams(location.hash.slice(1)).get("object");
  return name !== null && isName(name) ? name : null;
}

const address = (name) => `#object=${encodeURIComponent(name)}`;

/** The name in the field, spaces and all. If it is no name, says so and returns null. */
export function requireTyped() {
  if (isName(input.value)) return input.value;
  show(byId("object-problem"), `A name is ${NAME_RULE}.`);
  input.focus();
  return null;
}

export function onTyped(listener) {
  typedListener = listener;
}

export function openObject(name) {
  fillField(name);
  if (name === chosenObject()) return;
  ownChoice = name;
  location.hash = address(name);
}

function fillField(name) {
  input.value = name;
  prefix = "";
  show(byId("object-problem"));
  typedListener();
}

export function noteClock(clock) {
  latestClock = clock;
}

export function keepListing(signal) {
  const step = async () => {
    if (!outdated()) return;
    const asked = prefix;
    listing = { ...(await api.list(asked, LISTED, signal)), prefix: asked, at: performance.now() };
    chooseUnlessChosen(listing.names[0]);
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
  if (chosenObject() !== null) return;
  if (input.value === "" && document.activeElement !== input) fillField(name);
  ownChoice = name;
  location.replace(address(name));
}

function draw() {
  const chosen = chosenObject();
  const names = listing?.names ?? [];
  const link = (name) =>
    html("a", { href: address(name), "data-name": name, "aria-current": name === chosen && "true" }, nameText(name));
  const note = (text) => html("span", { class: "quiet" }, text);
  show(
    byId("objects"),
    (chosen === null || names.includes(chosen) ? names : [chosen, ...names]).map(link),
    listing?.more && note("and more: type the start of a name"),
    listing?.names.length === 0 && note(listing.prefix ? "no name starts with this" : "nothing has been written yet"),
  );
}

input.addEventListener("input", () => {
  show(byId("object-problem"));
  if (input.value === "" || isName(input.value)) prefix = input.value;
  typedListener();
});

byId("object-form").addEventListener("submit", (event) => {
  event.preventDefault();
  const name = requireTyped();
  if (name !== null) openObject(name);
});

// A link to the object that is open changes no address.
byId("objects").addEventListener("click", ({ target }) => {
  if (target.closest("a")?.dataset.name === chosenObject()) fillField(chosenObject());
});

addEventListener("hashchange", () => {
  if (ownChoice === null || ownChoice !== chosenObject()) fillField(chosenObject() ?? "");
  ownChoice = null;
  draw();
});

fillField(chosenObject() ?? "");
