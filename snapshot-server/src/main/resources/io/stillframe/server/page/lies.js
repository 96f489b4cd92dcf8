// The proof that a member signed two states with one timestamp, and its consequences.

import { byId, html, show, svg } from "./dom.js";
import { count } from "./words.js";

export function showLies(status) {
  show(
    byId("lies"),
    status.equivocations.map((proof) => lie(proof, status)),
  );
}

function lie({ member, timestamp, first, second }, status) {
  const title = `lie-${member}`;
  return html(
    "section",
    { class: "card lie", "aria-labelledby": title },
    html(
      "div",
      {},
      html("h2", { id: title }, `Member ${member} was caught lying`),
      html(
        "p",
        {},
        "It sent different versions of its own data to different members, but it had to sign each one, ",
        "and the members compare what they received before they answer a client.",
      ),
      html("ul", { class: "consequences" }, ignored(status.members[member]), harm(status)),
    ),
    html(
      "figure",
      {},
      html("figcaption", {}, `The proof: two states, one timestamp, both signed by member ${member}`),
      stamp(timestamp, first),
      html("span", { class: "unequal", role: "img", "aria-label": "differs from" }, "≠"),
      stamp(timestamp, second),
    ),
  );
}

function ignored({ health }) {
  return health === "faulty"
    ? consequence(true, "It is being ignored.", "Its messages are dropped for a while after each lie.")
    : consequence(true, "It was ignored for a while.", "It will be ignored again after its next lie.");
}

function harm(status) {
  const liars = status.equivocations.length;
  if (liars > status.f) {
    return consequence(
      false,
      "Too many have lied.",
      `This cluster is safe with ${status.f}, but ${liars} were caught.`,
    );
  }
  if (!status.quorum) return consequence(false, "Scans must wait.", "Too few of the others can take part.");
  const certified = status.recent.filter((epoch) => epoch.certified).length;
  const record = `${certified} of the last ${count(status.recent.length, "epoch")} certified a view`;
  return consequence(true, "The lie failed.", `Honest members all see one history, and scans continue: ${record}.`);
}

const consequence = (good, claim, evidence) =>
  html("li", { class: good ? "held" : "broken" }, html("strong", {}, claim), " ", evidence);

function stamp(timestamp, { hash, signature }) {
  const field = (term, hex) => [html("dt", {}, term), html("dd", { class: term, title: hex }, hex)];
  return html(
    "div",
    { class: "stamp" },
    emblem(hash),
    html("strong", {}, `timestamp ${timestamp}`),
    html("dl", {}, field("state", hash), field("signature", signature)),
  );
}

/** A mirrored pattern from a hash's first digits: two hashes are easy to tell apart. */
function emblem(hash) {
  const cells = [];
  for (let i = 0; i < 25; i++) {
    const [x, y] = [i % 5, Math.floor(i / 5)];
    if (parseInt(hash[3 * y + Math.min(x, 4 - x)], 16) % 2 === 1) cells.push(`M${x} ${y}h1v1h-1z`);
  }
  return svg("svg", { viewBox: "-1 -1 7 7", "aria-hidden": "true" }, svg("path", { d: cells.join("") }));
}
