// Reads JSON of a known shape, and refuses what JSON.parse lets pass: a key given twice, 4.0 for 4, half a character.
// A shape is a function that reads one value from an Input, so nothing nests deeper than its shape does.

/** Why a file is not accepted. The message may hold text from that file. */
export class Refusal extends Error {}

export function insist(condition, reason) {
  if (!condition) throw new Refusal(reason);
}

const SPACE = /[ \t\r\n]*/y;
const DIGITS = /[-+.\deE]*/y;
const UNESCAPED = /[^"\\]*/y;

class Input {
  at = 0;

  constructor(text) {
    this.text = text;
  }

  match(pattern) {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.at += found.length;
    return found;
  }

  /** The next character that is not white space. */
  peek() {
    this.match(SPACE);
    return this.text[this.at];
  }

  skip(mark) {
    const found = this.peek() === mark;
    if (found) this.at++;
    return found;
  }

  expect(mark) {
    if (!this.skip(mark)) this.refuse(`expected ${mark}`);
  }

  each(open, close, readOne) {
    this.expect(open);
    if (this.skip(close)) return;
    do readOne();
    while (this.skip(","));
    this.expect(close);
  }

  refuse(reason) {
    const place = this.at < this.text.length ? `near character ${this.at + 1}` : "at the end of the file";
    throw new Refusal(`${reason}, ${place}`);
  }
}

/** A byte-order mark at the start is skipped, as RFC 8259 allows. */
export function parse(bytes, shape) {
  let text;
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw new Refusal("it is not text in UTF-8");
  }
  const input = new Input(text);
  const value = shape(input);
  if (input.peek() !== undefined) input.refuse("there is more text after the end");
  return value;
}

export function string(input) {
  input.expect('"');
  const start = input.at - 1;
  for (input.match(UNESCAPED); input.text[input.at] === "\\"; input.match(UNESCAPED)) input.at += 2;
  input.expect('"');
  let text;
  try {
    text = JSON.parse(input.text.slice(start, input.at));
  } catch {
    input.refuse("a string holds a control character or a wrong escape");
  }
  if (!text.isWellFormed()) input.refuse("a string holds half of a surrogate pair");
  return text;
}

export function number(input) {
  input.peek();
  const digits = input.match(DIGITS);
  if (!/^(0|[1-9]\d{0,15})$/.test(digits) || !Number.isSafeInteger(Number(digits))) {
    input.refuse("expected a number below 2^53, in plain digits");
  }
  return Number(digits);
}

/** A string that passes a test. */
export const stringThat = (test, description) => (input) => {
  const text = string(input);
  if (!test(text)) input.refuse(`expected ${description}`);
  return text;
};

export const list = (shape, most) => (input) => {
  const items = [];
  input.each("[", "]", () => {
    if (items.length === most) input.refuse(`a list has more than ${most} entries`);
    items.push(shape(input));
  });
  return items;
};

/** An object with the needed keys, any of the optional ones, and no other. */
export function object(needed, optional = {}) {
  const shapes = new Map(Object.entries({ ...needed, ...optional }));
  return (input) => {
    const fields = {};
    input.each("{", "}", () => {
      const key = string(input);
      if (!shapes.has(key)) input.refuse(`the key "${key.slice(0, 40)}" is unknown`);
      if (key in fields) input.refuse(`the key "${key}" is given twice`);
      input.expect(":");
      fields[key] = shapes.get(key)(input);
    });
    for (const key in needed) if (!(key in fields)) input.refuse(`the key "${key}" is missing`);
    return fields;
  };
}
