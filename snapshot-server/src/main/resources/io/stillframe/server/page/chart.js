// Draws epochs as columns, oldest first: a tick for each round, a mark if certified, then a lane for each member.

import { svg } from "./dom.js";

const LEFT = 70;
const RIGHT = 48;
const NARROWEST_COLUMN = 11;
const WIDEST_COLUMN = 28;
const ROUNDS_HEIGHT = 72;
const CERTIFIED_Y = ROUNDS_HEIGHT + 16;
const LANES_Y = CERTIFIED_Y + 38;

/** How many epochs fit in a width. */
export const capacity = (width) => Math.max(1, Math.floor((width - LEFT - RIGHT) / NARROWEST_COLUMN));

export function chart(epochs, selected, width) {
  const n = epochs[0].clock.length;
  const column = Math.min(WIDEST_COLUMN, (width - LEFT - RIGHT) / epochs.length);
  const grid = { column, x: (i) => LEFT + i * column, end: width - RIGHT, lane: n > 5 ? 28 : 40 };
  const bottom = LANES_Y + n * grid.lane;
  const last = epochs.at(-1).epoch;
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${bottom + 20}`, role: "img", "aria-label": "Recent epochs. A table of them follows." },
    hatching(),
    rounds(epochs, grid),
    certificates(epochs, grid),
    label(0, LANES_Y - 8, "each member's timestamp over time"),
    epochs[0].clock.map((_, member) => lane(epochs, member, grid)),
    label(LEFT, bottom + 16, `epoch ${epochs[0].epoch}`),
    epochs.length > 6 && label(grid.x(epochs.length), bottom + 16, last, "end"),
    epochs.map(({ epoch }, i) =>
      svg("rect", {
        class: epoch === selected ? "column selected" : "column",
        "data-epoch": epoch,
        ...box(grid.x(i), 0, column, bottom),
      }),
    ),
  );
}

function rounds(epochs, { column, x, end }) {
  const most = Math.max(...epochs.map((epoch) => epoch.rounds));
  const step = ROUNDS_HEIGHT / Math.max(most, 6);
  const ticks = ({ rounds, path }, i) =>
    Array.from({ length: Math.max(rounds, 1) }, (_, round) =>
      svg("rect", {
        class: `round ${path}`,
        rx: path === "fast" ? 4 : 0,
        ...box(x(i) + 1.5, ROUNDS_HEIGHT - (round + 0.8) * step, column - 3, 0.8 * step),
      }),
    );
  return [
    label(0, ROUNDS_HEIGHT - 2, "rounds"),
    epochs.map(ticks),
    figure(end, ROUNDS_HEIGHT - 2, epochs.at(-1).rounds),
  ];
}

function certificates(epochs, { column, x }) {
  const mark = ({ certified }, i) =>
    svg("path", {
      class: certified ? "certified" : "uncertified",
      d: `M${x(i) + column / 2} ${CERTIFIED_Y}` + (certified ? "m-3 0l2 3l4-6" : "m-3-3l6 6m0-6l-6 6"),
    });
  return [label(0, CERTIFIED_Y + 4, "certified"), epochs.map(mark)];
}

/** Each lane has its own scale, so a member that writes little still shows its steps. */
function lane(epochs, member, { column, x, end, lane: height }) {
  const top = LANES_Y + member * height;
  const floor = top + height - 4;
  const timestamps = epochs.map(({ clock }) => clock[member]);
  const lowest = Math.min(...timestamps);
  const span = Math.max(4, Math.max(...timestamps) - lowest);
  const y = (timestamp) => floor - 2 - ((timestamp - lowest) / span) * (height - 10);
  const stairs = `M${LEFT} ${y(timestamps[0])}` + timestamps.map((at, i) => `V${y(at)}H${x(i + 1)}`).join("");
  return [
    label(0, floor - 3, `member ${member}`),
    svg("path", { class: "baseline", d: `M${LEFT} ${floor}H${end}` }),
    svg("path", { class: "climbed", d: `${stairs}V${floor}H${LEFT}z` }),
    epochs.map(
      ({ late }, i) => late.includes(member) && svg("rect", { class: "late", ...box(x(i), top, column, height - 4) }),
    ),
    svg("path", { class: "stairs", d: stairs }),
    figure(end, floor - 3, timestamps.at(-1)),
  ];
}

const hatching = () =>
  svg(
    "pattern",
    { id: "hatching", width: 5, height: 5, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
    svg("path", { d: "M1 0V5" }),
  );

const box = (x, y, width, height) => ({ x, y, width, height });

const label = (x, y, text, anchor) => svg("text", { x, y, "text-anchor": anchor }, text);

const COMPACT = new Intl.NumberFormat("en", { notation: "compact" });

const figure = (end, y, number) =>
  svg("text", { class: "figure", x: end + 8, y }, number < 100_000 ? number : COMPACT.format(number));
