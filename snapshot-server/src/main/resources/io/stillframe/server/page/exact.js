// Reads JSON without changing it. JSON.parse alone would round long numbers, reorder keys and drop repeated ones.

/** How deep in a watch's event the fields of a segment are: {"objects":[{"segments":[{ */
const SEGMENT_DEPTH = 5;

/** Parses an event, leaving each segment's value as the text that the member sent. */
export function parseEvent(text) {
  let quoted = "";
  let copied = 0;
  let depth = 0;
  let inValue = false;
  let previous = "";
  for (const [token, at] of tokens(text)) {
    if (depth === SEGMENT_DEPTH && token === ":" && previous === '"value"') {
      quoted += text.slice(copied, at + 1);
      copied = at + 1;
      inValue = true;
    } else if (depth === SEGMENT_DEPTH && inValue && (token === "," || token === "}")) {
      quoted += JSON.stringify(text.slice(copied, at));
      copied = at;
      inValue = false;
    }
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") depth--;
    previous = token;
  }
  return JSON.parse(quoted + text.slice(copied));
}

/** Yields each string, literal and punctuation mark with its place. The text may be cut off anywhere. */
export function* tokens(text) {
  for (let start = 0, end; start < text.length; start = end) {
    end = start + 1;
    if (text[start] === '"') {
      while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
      end++;
    } else if (!isPunctuation(text[start])) {
      while (end < text.length && text[end] !== '"' && !isPunctuation(text[end])) end++;
    }
    yield [text.slice(start, end), start];
  }
}

export const isPunctuation = (token) => token.length === 1 && "{}[]:,".includes(token);
