// Connects the page's parts to the member: asks for its status every second, and for nothing while hidden or without a
// token.

import * as api from "./api.js";
import { byId } from "./dom.js";
import { showEpochs } from "./epochs.js";
import { showLies } from "./lies.js";
import { showMembers } from "./members.js";
import { chosenObject, keepListing, noteClock } from "./objects.js";
import { showWriter } from "./operations.js";
import { repeat } from "./repeat.js";
import { keepWatching, noteStatus } from "./segments.js";
import { showAway, showLocked, showSummary } from "./summary.js";

const POLL = 1000;

let session = new AbortController();

/** Stops all requests to the member, and starts them again if the page is visible. */
function restart() {
  session.abort();
  if (document.hidden || !byId("token-form").hidden) return;
  session = new AbortController();
  const { signal } = session;
  /** The listing and the watch, which run only while the member answers. */
  let readers = null;

  async function poll() {
    const status = await api.status(signal);
    showStatus(status);
    if (readers === null) {
      readers = new AbortController();
      read(AbortSignal.any([signal, readers.signal]));
    }
  }

  repeat(signal, POLL, poll, (problem) => {
    readers?.abort();
    readers = null;
    if (problem.status === 401) lock(api.hasToken());
    else away(problem);
  });
}

function read(signal) {
  keepListing(signal);
  const name = chosenObject();
  if (name !== null) keepWatching(name, signal);
}

function showStatus(status) {
  byId("cluster").hidden = false;
  byId("cluster").classList.remove("old");
  byId("change-token").hidden = !api.hasToken();
  showSummary(status);
  showMembers(status);
  showLies(status);
  showEpochs(status.recent);
  showWriter(status.member);
  noteClock(status.clock);
  noteStatus(status);
}

function away(problem) {
  byId("cluster").classList.add("old");
  showAway(problem);
  noteStatus(null);
}

function lock(refused) {
  session.abort();
  api.useToken("");
  showLocked(refused);
  byId("cluster").hidden = byId("change-token").hidden = true;
  byId("token-form").hidden = false;
  byId("token").focus();
}

byId("token-form").addEventListener("submit", (event) => {
  event.preventDefault();
  api.useToken(byId("token").value.trim());
  byId("token-form").reset();
  byId("token-form").hidden = true;
  restart();
});

byId("change-token").addEventListener("click", () => lock(false));
document.addEventListener("visibilitychange", restart);
addEventListener("hashchange", restart);
restart();
