// The polling loop that all parts of the page use.

import { Problem } from "./api.js";

/** Runs a step again and again, with a pause after each, until the signal. What the member refuses goes to onProblem. */
export async function repeat(signal, pauseMillis, step, onProblem) {
  while (!signal.aborted) {
    try {
      await step();
    } catch (failure) {
      if (!(failure instanceof Problem)) reportError(failure);
      else if (!signal.aborted) onProblem(failure);
    }
    await new Promise((resume) => setTimeout(resume, pauseMillis));
  }
}
