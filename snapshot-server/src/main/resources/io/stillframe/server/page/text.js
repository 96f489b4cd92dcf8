// Shows names and values, which anyone may have chosen, so that they cannot pass for other text or move it.

import { html } from "./dom.js";
import { isPunctuation, tokens } from "./exact.js";
import { bytes, visible } from "./words.js";

const CLIP = 160;

/** Spaces at either end are escaped too, and so is a backslash, so that no name looks like another's escapes. */
export function nameText(name) {
  const escaped = visible(name.replaceAll("\\", "\\\\")).replace(/^ +| +$/g, (edge) => "\\u0020".repeat(edge.length));
  return html("bdi", { class: "name" }, escaped);
}

/** A long value is cut short, and followed by a button whose data-row is the given number. */
export function valueText(value, row) {
  if (value === undefined) return html("em", { class: "quiet" }, "empty");
  if (value.length <= CLIP) return coloured(value);
  const start = value.slice(0, CLIP).replace(/[\ud800-\udbff]$/, "");
  const more = `Show all ${bytes(new Blob([value]).size)}`;
  return [coloured(start), "… ", html("button", { type: "button", class: "plain", "data-row": row }, more)];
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
