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
  /** The status is 0 when no answer came. Unless the member says otherwise, a write may have been applied. */
  constructor(status, { detail = `the answer was HTTP ${status}`, outcome = "unknown" }) {
    super(visible(String(detail)));
    this.status = status;
    this.outcome = outcome;
  }
}

export const status = (signal) => json("/v1/status", { signal: within(STATUS_PATIENCE, signal) });

export const update = (name, body) => json(path(name), { method: "PUT", body, signal: within(PATIENCE) });

export const remove = (name) => json(path(name), { method: "DELETE", signal: within(PATIENCE) });

/** The clock of a fresh, certified view. */
export const scan = async (name) => (await json(path(name), { signal: within(PATIENCE) })).clock;

/** The first objects whose names start with the prefix, and whether there are more. */
export async function list(prefix, limit, signal) {
  const page = await json(`/v1/objects?${new URLSearchParams({ prefix, limit })}`, {
    signal: within(PATIENCE, signal),
  });
  return { names: page.objects.map(({ object }) => object), clock: page.clock, more: "next" in page };
}

/**
 * Passes on the text of each scan of an object, until the stream ends. It reads the events itself, since EventSource
 * cannot send a token.
 */
export async function watch(name, signal, onScan) {
  const silence = new AbortController();
  const listen = () => setTimeout(() => silence.abort(), PATIENCE);
  let timer = listen();
  try {
    const response = await request(`${path(name)}/watch`, { signal: AbortSignal.any([signal, silence.signal]) });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (;;) {
      const { done, value } = await reader.read().catch(unanswered);
      if (done) return;
      clearTimeout(timer);
      timer = listen();
      const lines = value.split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop();
      const latest = lines.findLast((line) => line.startsWith("data:"));
      if (latest) onScan(latest.slice("data:".length));
    }
  } finally {
    clearTimeout(timer);
  }
}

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
