// Verifies a proof. It is written from docs/proof-format.md alone and shares nothing with the Java verifier, so that
// each is a check on the other. It uses no network and no part of the page.

import { signatureHolds } from "./ed25519.js";
import { sortKey, utf8 } from "./names.js";
import { readProof } from "./proof-files.js";
import { sha256 } from "./sha.js";
import { insist, Refusal } from "./strict-json.js";

const DEEPEST = 1600;
const ABOVE_ALL = "\xff";

/** What the proof shows, given a cluster from readCluster. Throws a Refusal if it does not hold. */
export function verify(bytes, cluster) {
  const proof = readProof(bytes, cluster);
  const { nonce, names, prefix, owner, from, before, members, signatures } = proof;
  const ranges = coveredRanges(proof);
  const trees = members.map(({ tree }, member) => readTree(tree, member, (owner ?? member) === member ? ranges : []));
  const segments = trees.flatMap((tree) => tree.segments).sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  const paged = from !== undefined || before !== undefined;
  insist(!paged || (names ? ranges : segments).length > 0, "it is a page with no object");

  const view = sha256([4], ...members.flatMap(({ timestamp }, member) => [u64(timestamp), trees[member].hash]));
  const asked = challenge(proof);
  for (const { member, time, signature } of signatures) {
    const message = [
      ...utf8("stillframe endorsement 1"),
      ...counted(cluster.id),
      member,
      ...view,
      ...asked,
      ...u64(time),
    ];
    insist(
      signatureHolds(cluster.keys[member], message, unhex(signature)),
      `member ${member}'s signature does not match what the file says`,
    );
  }
  return {
    nonce,
    names: names?.filter((name) => overlaps(ranges, ...only(name))),
    prefix,
    owner,
    from,
    before,
    clock: members.map(({ timestamp }) => timestamp),
    segments: segments.map(({ object, member, version, value }) => ({ object, member, version, value })),
    signers: signatures.map(({ member }) => member),
    notBefore: Math.min(...signatures.map(({ time }) => time)),
  };
}

const only = (name) => [sortKey(name), sortKey(name) + "\0"];

/** Each is [start, end) in sort keys. They are in order, and do not overlap. */
function coveredRanges({ names, prefix, from = "", before }) {
  const low = sortKey(from);
  const high = before === undefined ? ABOVE_ALL : sortKey(before);
  return (names?.map(only) ?? [[sortKey(prefix), sortKey(prefix) + ABOVE_ALL]])
    .map(([start, end]) => [start > low ? start : low, end < high ? end : high])
    .filter(([start, end]) => start < end);
}

/** Only the first range that ends above low needs a look. */
function overlaps(ranges, low, high) {
  let first = 0;
  for (let last = ranges.length; first < last;) {
    const middle = (first + last) >> 1;
    if (ranges[middle][1] > low) last = middle;
    else first = middle + 1;
  }
  return first < ranges.length && ranges[first][0] < high;
}

/** The hash of one member's tree, and its covered segments. */
function readTree(nodes, member, ranges) {
  const segments = [];
  let next = 0;
  const check = (condition, fault) => {
    if (!condition) throw new Refusal(`member ${member}'s tree ${fault}`);
  };

  function hashOf(low, high, depth) {
    check(next < nodes.length, "ends too early");
    check(depth <= DEEPEST, "is too deep");
    const { hash, split, object, version, value } = nodes[next++];
    if (hash !== undefined) {
      check(!overlaps(ranges, low, high), "leaves out a part that it must show");
      return unhex(hash);
    }
    check(overlaps(ranges, low, high), "shows a part that it must leave out");
    const key = sortKey(split ?? object);
    check((split === undefined ? low <= key : low < key) && key < high, "has a name in the wrong place");
    if (split !== undefined) return sha256([1], hashOf(low, key, depth + 1), hashOf(key, high, depth + 1), utf8(split));
    if (overlaps(ranges, ...only(object))) segments.push({ key, object, member, version, value });
    return sha256([0, key.length], u64(version), utf8(object), utf8(value));
  }

  const hash = nodes.length === 0 ? new Uint8Array(32) : hashOf("", ABOVE_ALL, 0);
  check(next === nodes.length, "goes on after its end");
  return { hash, segments };
}

function challenge({ nonce, owner = -1, names, prefix, path }) {
  const selection = names ? [0, ...names.flatMap(counted)] : [1, ...counted(prefix)];
  return path.reduce(
    (hash, step) =>
      step[0] === "L" ? sha256([3], unhex(step.slice(1)), hash) : sha256([3], hash, unhex(step.slice(1))),
    sha256([2, nonce.length - 1], utf8(nonce), [owner + 1], selection),
  );
}

const counted = (text) => [utf8(text).length, ...utf8(text)];

const unhex = (hex) => new Uint8Array(hex.length / 2).map((_, i) => parseInt(hex.slice(2 * i, 2 * i + 2), 16));

const u32 = (number) => [number >>> 24, (number >>> 16) & 255, (number >>> 8) & 255, number & 255];

const u64 = (number) => [...u32(number / 2 ** 32), ...u32(number)];
