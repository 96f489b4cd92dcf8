// The recent epochs: as a chart, as a sentence about the one pointed at, and as a table.

import { capacity, chart } from "./chart.js";
import { byId, html, show } from "./dom.js";
import { clock, count, duration, members } from "./words.js";

const PATHS = { fast: "took the fast path", full: "ran the full agreement", abandoned: "was abandoned" };

const frame = byId("chart");
let latest = [];
/** The epochs that stay visible while the visitor has paused them. */
let held = null;
let pointedAt = null;

export function showEpochs(recent) {
  latest = recent;
  draw();
}

function draw() {
  const width = frame.clientWidth;
  if (width === 0) return;
  const all = held ?? latest;
  const epochs = all.slice(-capacity(width));
  const described = epochs.find(({ epoch }) => epoch === pointedAt) ?? epochs.at(-1);
  show(frame, described && chart(epochs, pointedAt, width));
  show(byId("epoch-caption"), described ? sentence(described) : "None yet: epochs run only for client requests.");
  show(byId("epoch-rows"), byId("epoch-details").open && all.map(row).reverse());
}

const sentence = ({ epoch, path, rounds, tookMillis, certified, late, clock: timestamps }) => [
  html("strong", {}, `Epoch ${epoch}`),
  ` ${PATHS[path]}: ${count(rounds, "round")} in ${duration(tookMillis)}`,
  late.length > 0 && `, without ${members(late)}`,
  certified ? `. It certified a view and ended at ${clock(timestamps)}.` : ". It certified no view.",
];

function row({ epoch, path, rounds, tookMillis, certified, late, clock: timestamps }) {
  const cells = [path, rounds, duration(tookMillis), certified ? "yes" : "no", late.join(", ") || "none"];
  return html(
    "tr",
    {},
    html("th", { scope: "row" }, epoch),
    [...cells, clock(timestamps)].map((cell) => html("td", {}, cell)),
  );
}

function point(epoch) {
  pointedAt = epoch;
  draw();
}

frame.addEventListener("pointerover", ({ target }) => point(Number(target.dataset.epoch)));
frame.addEventListener("mouseleave", () => point(null));

byId("hold").addEventListener("click", () => {
  held = held ? null : latest;
  show(byId("hold"), held ? "Resume" : "Pause");
  draw();
});

byId("epoch-details").addEventListener("toggle", draw);
addEventListener("resize", draw);
