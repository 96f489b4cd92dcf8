// Formats numbers and untrusted text for the page.

/** What would hide or reorder text. The joiners inside an emoji do neither. */
const INVISIBLE =
  /(?!(?<=[\p{Extended_Pictographic}\p{Emoji_Modifier}]\ufe0f?)\u200d|(?<=\p{Extended_Pictographic})\ufe0f| )[\p{Cc}\p{Cf}\p{Cs}\p{Z}\p{Default_Ignorable_Code_Point}]/gu;

/** Writes invisible characters as JSON escapes, so a value on the page is still equal to the one that is stored. */
export const visible = (text) => text.replace(INVISIBLE, (found) => found.split("").map(escaped).join(""));

const escaped = (unit) => "\\u" + unit.charCodeAt(0).toString(16).padStart(4, "0");

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const members = (numbers) =>
  `member${numbers.length === 1 ? "" : "s"} ${new Intl.ListFormat("en").format(numbers.map(String))}`;

export const sentence = (text) => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

export const clock = (timestamps) => `[${timestamps.join(", ")}]`;

export function bytes(size) {
  if (size < 1024) return `${size} B`;
  const power = Math.min(3, Math.floor(Math.log2(size) / 10));
  return `${short(size / 1024 ** power)} ${["KiB", "MiB", "GiB"][power - 1]}`;
}

export function duration(millis) {
  if (millis < 1000) return `${short(millis)} ms`;
  if (millis < 120_000) return `${short(millis / 1000)} s`;
  return millis < 7_200_000 ? `${Math.round(millis / 60_000)} min` : `${Math.round(millis / 3_600_000)} h`;
}

const short = (number) => Number(number.toFixed(number < 10 ? 1 : 0));
