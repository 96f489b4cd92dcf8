// Says what a verified proof shows, and where that ends.

import { html } from "./dom.js";
import { nameText, valueText } from "./text.js";
import { clock, count, members, visible } from "./words.js";

const NAMES_SHOWN = 20;

/** The facts, and a table of the first segments. */
export function describe(proved, rows) {
  const { cluster, segments, signers } = proved;
  const fact = (term, ...words) => [html("dt", {}, term), html("dd", {}, words)];
  return [
    html(
      "dl",
      {},
      fact("Covers", coverage(proved)),
      fact("Signed by", `${members(signers)} of cluster `, html("code", {}, visible(cluster.id))),
      fact("Not before", time(proved.notBefore), html("span", { class: "quiet" }, ", by the signers' clocks")),
      fact("Clock", clock(proved.clock)),
      fact(
        "Nonce",
        html("code", { class: "name" }, proved.nonce),
        html("span", { class: "quiet" }, " If you chose it at random, the proof is newer than that."),
      ),
      fact("Shows", segments.length === 0 ? "that every covered segment was empty" : contents(segments)),
    ),
    segments.length > 0 && table(segments.slice(0, rows)),
    segments.length > rows &&
      html("button", { id: "more-rows", type: "button", class: "plain" }, `Show more than these ${rows}`),
  ];
}

const contents = (segments) =>
  `${count(segments.length, "value")} at one instant. Every other covered segment was empty.`;

function coverage({ names, prefix, owner }) {
  return [
    owner === undefined ? "every member's segment of " : [html("strong", {}, `only member ${owner}'s`), " segment of "],
    names ? listed(names) : prefix === "" ? "all objects" : ["the objects whose names start with ", nameText(prefix)],
  ];
}

function listed(names) {
  const all = (some) => some.map((name, i) => [i > 0 && ", ", nameText(name)]);
  if (names.length <= NAMES_SHOWN) return all(names);
  return html("details", {}, html("summary", {}, count(names.length, "object")), all(names));
}

/** A signer can give a time that is past the end of the calendar. */
function time(millis) {
  const date = new Date(millis);
  return isNaN(date) ? `${millis} ms after 1970` : date.toISOString().replace("T", " ").replace("Z", " UTC");
}

function table(segments) {
  const titles = ["Object", "Member", "Value", "Version"].map((title) => html("th", { scope: "col" }, title));
  const row = ({ object, member, version, value }, i) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, nameText(object)),
      html("td", {}, member),
      html("td", { class: "value" }, valueText(value, i)),
      html("td", {}, version),
    );
  return html(
    "table",
    { class: "values" },
    html("thead", {}, html("tr", {}, titles)),
    html("tbody", {}, segments.map(row)),
  );
}
