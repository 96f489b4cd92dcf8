// A card for each member: its health in a shape and a word, why, and whether it is held back.

import { byId, html, show } from "./dom.js";
import { bytes, count, duration } from "./words.js";

const HEALTH = { up: "In step", late: "Late", down: "Down", faulty: "Ignored" };

export function showMembers(status) {
  show(
    byId("members"),
    status.members.map((peer) =>
      html(
        "li",
        { class: `card member ${peer.health}` },
        html(
          "div",
          { class: "heading" },
          html("h3", {}, name(peer, status.member)),
          html("span", { class: "health" }, peer.otherFormat === null ? HEALTH[peer.health] : "Other release"),
        ),
        html("p", {}, `timestamp ${status.clock[peer.member]} · ${bytes(peer.stateBytes)} stored`),
        html("p", { class: "quiet" }, peer.member === status.member ? "Serves this page" : reason(peer, status)),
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

function reason({ health, silenceMillis, timesLate, lastFault, otherFormat }, { frameFormat }) {
  if (otherFormat !== null) {
    const age = otherFormat < frameFormat ? "an older" : "a newer";
    return `Runs ${age} release (frame format ${otherFormat}), so this member cannot work with it`;
  }
  if (health === "faulty") return `Caught: ${lastFault}`;
  if (health === "down") return silenceMillis === null ? "Never heard" : `Silent for ${duration(silenceMillis)}`;
  if (lastFault !== null) return `Caught earlier: ${lastFault}`;
  if (health === "late") return "Heard, but not waited for";
  return timesLate === 0 ? "Never late" : `Late ${count(timesLate, "time")} so far`;
}
