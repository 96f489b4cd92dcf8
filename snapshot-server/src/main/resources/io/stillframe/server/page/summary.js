// The headline: in a sentence, whether the cluster can be used from here.

import { byId, html, show } from "./dom.js";
import { bytes, count, duration, members, sentence, visible } from "./words.js";

export function showSummary(status) {
  say(...verdict(status));
  document.title = `Member ${status.member} · Stillframe`;
  show(byId("seat"), `as member ${status.member} sees it`);
  const facts = [
    `cluster ${status.cluster.slice(0, 12)}`,
    `n = ${status.n}, f = ${status.f}`,
    status.algorithm,
    `version ${status.version}`,
    `frame format ${status.frameFormat}`,
    `δ = ${duration(status.deltaMillis)}`,
    `${count(status.waiting, "operation")} waiting`,
    `values up to ${bytes(status.limits.valueBytes)}`,
    status.totals.rejectedFrames > 0 && `${count(status.totals.rejectedFrames, "frame")} rejected`,
  ];
  show(byId("facts"), facts.filter(Boolean).join(" · "));
}

export function showAway(problem) {
  say("bad", "This member is unreachable.", `The page keeps trying, but ${problem.message}. What it shows is old.`);
}

export function showLocked(refused) {
  const advice = refused ? "It may have been revoked, or be another member's." : "It shows nothing without one.";
  say("warn", refused ? "This member refused the token." : "This member needs a token.", advice);
}

function verdict(status) {
  const { n, f } = status;
  if (!status.quorum) {
    const causes = status.members.flatMap(({ cause }) => (cause === null ? [] : sentence(visible(cause))));
    const rule = `Scans and updates fail until ${n - f} can.`;
    return ["bad", `No quorum: ${n - causes.length} of ${n} members can take part.`, [...causes, rule].join(" ")];
  }
  if (status.diskError !== null) return ["bad", "This member cannot write to its disk.", status.diskError];
  if (status.recovering) {
    return ["warn", "This member is recovering.", "It accepts writes once it has its state from the others."];
  }
  if (n === 1) return ["good", "One member, on its own.", "Four are needed to tolerate one that fails or lies."];
  const margin = `${status.canLose === 0 ? "No more members" : count(status.canLose, "more member")} can be lost.`;
  const promise =
    f === 0
      ? "Four members are needed to tolerate one that fails or lies."
      : `Any ${n - f} of them can certify a view, so ${f} may crash, lag or lie and every scan is still correct.`;
  const rule = `${promise} ${margin}`;
  // A liar is alternately ignored and heard, and the headline should not change each time.
  const liars = status.equivocations.map(({ member }) => member);
  if (liars.length > f) return ["bad", "Too many members have lied.", `Scans are only safe with at most ${f}.`];
  if (liars.length > 0) return ["good", `The cluster keeps working, although ${members(liars)} lied.`, rule];
  const up = status.members.filter(({ health }) => health === "up").length;
  if (up === n) return ["good", `All ${n} members are in step.`, rule];
  return ["good", `${up} of ${n} members are in step, and the cluster keeps working.`, rule];
}

function say(tone, headline, detail) {
  show(byId("summary"), html("h1", { class: tone }, headline), html("p", {}, detail));
}
