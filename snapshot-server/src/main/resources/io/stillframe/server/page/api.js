// The member's HTTP API. Every failure is a Problem.

import { visible } from "./words.js";

/** The member answers these at once, if it is there. */
const STATUS_PATIENCE = 5_000;
/** The member refuses an operation at its own deadline, and sends a quiet watch a comment, well within this. */
const PATIENCE = 60_000;

let token = "";

/** The token lives in this variable alone, and leaves only in a header. */
export function useToken(given) {
  token = given;
}

export const hasToken = () => token !== "";

export class Problem extends Error {
  /** The status is 0 if no answer came, and null if nothing was sent. Unless the member says otherwise, a write may have been applied. */
  constructor(status, { detail = `the answer was HTTP ${status}`, outcome = "unknown" }) {
    super(visible(String(detail)));
    this.status = status;
    this.outcome = outcome;
  }
}

export const status = (signal) => json("/v1/status", { signal: within(STATUS_PATIENCE, signal) });

export async function update(name, value) {
  if (fitsPath(name)) return json(path(name), { method: "PUT", body: value, signal: within(PATIENCE) });
  try {
    // Text that is not one JSON value could add entries to the batch.
    JSON.parse(value);
  } catch {
    throw new Problem(null, { detail: "The value is not JSON", outcome: "not-applied" });
  }
  return batchOfOne(name, `"value":${value}`);
}

export const remove = (name) =>
  fitsPath(name) ? json(path(name), { method: "DELETE", signal: within(PATIENCE) }) : batchOfOne(name, '"delete":true');

export const removePrefix = (prefix) => json(objects({ prefix }), { method: "DELETE", signal: within(PATIENCE) });

function batchOfOne(name, change) {
  const body = `{"updates":[{"object":${JSON.stringify(name)},${change}}]}`;
  return json("/v1/updates", { method: "POST", body, signal: within(PATIENCE) });
}

/** The clock of a fresh, certified view. */
export const scan = async (name) => (await json(objects({ name, values: false }), { signal: within(PATIENCE) })).clock;

/** The proof's document. It survives JSON.parse, as it holds values only as strings. */
export async function prove(name, nonce) {
  const url = fitsPath(name) ? `${path(name)}?proof=${nonce}` : objects({ name, proof: nonce });
  return (await json(url, { signal: within(PATIENCE) })).proof;
}

/** The first objects whose names start with the prefix, and whether there are more. */
export async function list(prefix, limit, signal) {
  const page = await json(objects({ prefix, limit, values: false }), { signal: within(PATIENCE, signal) });
  return { names: page.objects.map(({ object }) => object), clock: page.clock, more: "next" in page };
}

/**
 * Passes on the type and the text of each event about an object, until the stream ends. It reads the events itself, since EventSource
 * cannot send a token.
 */
export async function watch(name, signal, onEvent) {
  const silence = new AbortController();
  const listen = () => setTimeout(() => silence.abort(), PATIENCE);
  let timer = listen();
  try {
    const url = `/v1/watch?${new URLSearchParams({ name })}`;
    const response = await request(url, { signal: AbortSignal.any([signal, silence.signal]) });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    let type = "message";
    for (;;) {
      const { done, value } = await reader.read().catch(unanswered);
      if (done) return;
      clearTimeout(timer);
      timer = listen();
      const lines = value.split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop();
      for (const line of lines) {
        if (line === "") type = "message";
        else if (line.startsWith("event:")) type = line.slice("event:".length).trim();
        else if (line.startsWith("data:")) onEvent(type, line.slice("data:".length));
      }
    }
  } finally {
    clearTimeout(timer);
    // Also after a failure of our own, so that no watch stays open beside the next.
    silence.abort();
  }
}

/** A browser removes . and .. from a path, however they are encoded. */
const fitsPath = (name) => name !== "." && name !== "..";

const objects = (parameters) => `/v1/objects?${new URLSearchParams(parameters)}`;

const path = (name) => `/v1/objects/${encodeURIComponent(name)}`;

const within = (millis, ...signals) => AbortSignal.any([AbortSignal.timeout(millis), ...signals]);

const json = async (url, options) => (await request(url, options)).json().catch(unanswered);

async function request(url, options) {
  const headers = hasToken() ? { authorization: `Bearer ${token}` } : {};
  const response = await fetch(url, { ...options, headers, cache: "no-store" }).catch(unanswered);
  if (!response.ok) throw new Problem(response.status, await response.json().catch(() => ({})));
  return response;
}

function unanswered() {
  throw new Problem(0, { detail: "the member did not answer" });
}
