// Reads the verifier's two files, as docs/proof-format.md specifies them: the trusted cluster file, and a proof.

import { isName, NAME_RULE, sortKey, utf8 } from "./names.js";
import { insist, list, number, object, parse, Refusal, string, stringThat } from "./strict-json.js";

/** The format has one byte for the length of the id, and one for a member's number plus one. */
const MOST_IN_A_BYTE = 255;

export function readCluster(bytes) {
  let file;
  try {
    file = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    throw new Refusal("it is not JSON");
  }
  const { format, id, f, members } = file ?? {};
  insist(format === 1 || format === 2, "it is not a cluster file of format 1 or 2");
  insist(typeof id === "string" && utf8(id).length <= MOST_IN_A_BYTE, "it has no id of up to 255 bytes");
  insist(Array.isArray(members) && members.length <= MOST_IN_A_BYTE, "it has no list of up to 255 members");
  insist(Number.isInteger(f) && f >= 0 && 3 * f < members.length, "f must be less than a third of its members");
  const keys = members.map((entry, member) => {
    const text = entry?.publicKey;
    insist(typeof text === "string" && /^[A-Za-z\d+/]{86}(==)?$/.test(text), `member ${member} has no public key`);
    return Uint8Array.from(atob(text).slice(0, 32), (byte) => byte.charCodeAt(0));
  });
  insist(new Set(keys.map(String)).size === keys.length, "two members have the same key");
  return { id, f, n: keys.length, keys };
}

const matching = (pattern, description) => stringThat((text) => pattern.test(text), description);
const name = stringThat(isName, `a name: ${NAME_RULE}`);
const leftOut = matching(/^(?!0{64})[\da-f]{64}$/, "a hash in lower case that is not all zeros");
const shown = object({}, { split: name, object: name, version: number, value: string });

function node(input) {
  if (input.peek() === '"') return { hash: leftOut(input) };
  const fields = shown(input);
  if (Object.keys(fields).length !== ("split" in fields ? 1 : 3)) input.refuse("expected a branch or a segment");
  return fields;
}

const signature = object({
  member: number,
  time: number,
  signature: matching(/^[\da-f]{128}$/, "a signature in lower case"),
});

const proofShape = object(
  {
    format: matching(/^stillframe proof 1$/, 'the format "stillframe proof 1"'),
    cluster: string,
    nonce: matching(/^[ -~]{1,256}$/, "a nonce of 1 to 256 printable ASCII characters"),
    members: list(object({ timestamp: number, tree: list(node, Infinity) }), MOST_IN_A_BYTE),
    path: list(matching(/^[LR][\da-f]{64}$/, "L or R, and then a hash in lower case"), 32),
    signatures: list(signature, MOST_IN_A_BYTE),
  },
  {
    names: list(name, 10_000),
    prefix: stringThat((text) => text === "" || isName(text), "a prefix that is a name, or empty"),
    owner: number,
    from: name,
    before: name,
  },
);

const rising = (items) => items.every((item, i) => i === 0 || items[i - 1] < item);

/** Checks the proof's form. Nothing in the result can be trusted yet. */
export function readProof(bytes, { id, n, f }) {
  const proof = parse(bytes, proofShape);
  const { names, prefix, owner, members } = proof;
  const signers = proof.signatures.map(({ member }) => member);
  insist(proof.cluster === id, `it is from another cluster, "${proof.cluster.slice(0, 64)}"`);
  insist((names === undefined) !== (prefix === undefined), "it must have either names or a prefix");
  insist(!names || (names.length > 0 && rising(names.map(sortKey))), "its names are missing, repeated or out of order");
  insist(owner === undefined || owner < n, "its owner is not a member");
  insist(members.length === n, `it shows ${members.length} members, but the cluster has ${n}`);
  insist(rising(signers), "its signers are repeated or out of order");
  insist(Math.max(...signers) < n, "one of its signers is not a member");
  insist(signers.length >= n - f, `it needs ${n - f} signatures, but has ${signers.length}`);
  return proof;
}
