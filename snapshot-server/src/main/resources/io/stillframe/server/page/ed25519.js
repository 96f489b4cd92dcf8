// Checks Ed25519 signatures (RFC 8032) by the rule in docs/proof-format.md, which a browser's own check does not
// promise. Every input is public, so nothing here needs to take constant time.

import { sha512 } from "./sha.js";

const P = 2n ** 255n - 19n;
const L = 2n ** 252n + 27742317777372353535851937790883648493n;

const mod = (number) => ((number % P) + P) % P;

function power(base, exponent) {
  let result = 1n;
  for (; exponent > 0n; exponent >>= 1n, base = mod(base * base)) {
    if (exponent & 1n) result = mod(result * base);
  }
  return result;
}

const divide = (above, below) => mod(above * power(below, P - 2n));
const littleEndian = (bytes) => bytes.reduceRight((number, byte) => (number << 8n) | BigInt(byte), 0n);

const D = divide(-121665n, 121666n);
const ROOT_OF_MINUS_ONE = power(2n, (P - 1n) / 4n);
/** A point is [X, Y, Z, T], where x = X/Z, y = Y/Z and xy = T/Z. */
const NEUTRAL = [0n, 1n, 1n, 0n];
const BASE = decode(divide(4n, 5n));

/** The point that these 256 bits stand for, or null if they are not the one encoding of any point. */
function decode(bits) {
  const y = BigInt.asUintN(255, bits);
  const sign = bits >> 255n;
  if (y >= P) return null;
  const square = divide(y * y - 1n, mod(D * y * y + 1n));
  let x = power(square, (P + 3n) / 8n);
  if (mod(x * x) !== square) x = mod(x * ROOT_OF_MINUS_ONE);
  if (mod(x * x) !== square || (x === 0n && sign === 1n)) return null;
  if ((x & 1n) !== sign) x = P - x;
  return [x, y, 1n, mod(x * y)];
}

/** Holds for any two points, also equal ones. */
function add([x1, y1, z1, t1], [x2, y2, z2, t2]) {
  const a = mod((y1 - x1) * (y2 - x2));
  const b = mod((y1 + x1) * (y2 + x2));
  const c = mod(2n * D * t1 * t2);
  const d = mod(2n * z1 * z2);
  return [(b - a) * (d - c), (d + c) * (b + a), (d - c) * (d + c), (b - a) * (b + a)].map(mod);
}

function times(scalar, point) {
  let sum = NEUTRAL;
  for (; scalar > 0n; scalar >>= 1n, point = add(point, point)) {
    if (scalar & 1n) sum = add(sum, point);
  }
  return sum;
}

const equal = ([x1, y1, z1], [x2, y2, z2]) => mod(x1 * z2 - x2 * z1) === 0n && mod(y1 * z2 - y2 * z1) === 0n;

/** Whether the 64 bytes are a signature of the message under the key of 32 bytes. */
export function signatureHolds(key, message, signature) {
  const commitment = signature.subarray(0, 32);
  const a = decode(littleEndian(key));
  const r = decode(littleEndian(commitment));
  const s = littleEndian(signature.subarray(32));
  if (a === null || r === null || s >= L || equal(times(8n, a), NEUTRAL)) return false;
  const k = littleEndian(sha512(commitment, key, message)) % L;
  return equal(times(8n * s, BASE), times(8n, add(r, times(k, a))));
}
