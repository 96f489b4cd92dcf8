// A card for each member: its health in a shape and a word, why, and whether it is held back.

import { byId, html, show } from "./dom.js";
import { bytes, count, duration, sentence, visible } from "./words.js";

/** The word for each health, and the class that gives it a shape and a colour. */
const HEALTH = new Map([
  ["up", ["In step", "up"]],
  ["late", ["Late", "late"]],
  ["down", ["Down", "down"]],
  ["faulty", ["Ignored", "faulty"]],
  ["recovering", ["Recovering", "impaired"]],
  ["catching-up", ["Catching up", "impaired"]],
  ["disk-failing", ["Disk failing", "impaired"]],
  ["disk-stalled", ["Disk stalled", "impaired"]],
  ["incompatible", ["Incompatible", "impaired"]],
]);

const look = ({ health }) => HEALTH.get(health) ?? [visible(health), "impaired"];

const SERVES = "Serves this page";

export function showMembers(status) {
  show(
    byId("members"),
    status.members.map((peer) =>
      html(
        "li",
        { class: `card member ${look(peer)[1]}` },
        html(
          "div",
          { class: "heading" },
          html("h3", {}, name(peer, status.member)),
          html("span", { class: "health" }, look(peer)[0]),
        ),
        html("p", {}, `timestamp ${status.clock[peer.member]} · ${bytes(peer.stateBytes)} stored`),
        html("p", { class: "quiet" }, reason(peer, status)),
        peer.member === status.member && peer.cause !== null && html("p", { class: "quiet" }, SERVES),
        peer.member !== status.member &&
          html("p", { class: "quiet work" }, `Caused about ${duration(peer.workMillis)} of work here`),
        peer.heldBack.map(({ detail }) =>
          html("p", { class: "held-back" }, html("strong", {}, "Held back:"), ` ${detail}`),
        ),
      ),
    ),
  );
  byId("held-back-note").hidden = status.members.every(({ heldBack }) => heldBack.length === 0);
}

/** Another member's name leads to its own page, at the same object. */
function name({ member, url }, me) {
  const linked = member !== me && /^https?:\/\//.test(url);
  const text = `Member ${member}`;
  return linked ? html("a", { href: url + location.hash }, text) : text;
}

function reason({ member, health, cause, silenceMillis, timesLate, lastFault }, status) {
  if (health === "faulty") return `Caught: ${lastFault}`;
  if (health === "down") return silenceMillis === null ? "Never heard" : `Silent for ${duration(silenceMillis)}`;
  if (cause !== null) return sentence(visible(cause));
  if (member === status.member) return SERVES;
  if (lastFault !== null) return `Caught earlier: ${lastFault}`;
  if (health === "late") return "Heard, but not waited for";
  return timesLate === 0 ? "Never late" : `Late ${count(timesLate, "time")} so far`;
}
