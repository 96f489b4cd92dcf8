// SHA-256 and SHA-512 (FIPS 180-4). A browser offers its own only over HTTPS and on loopback.

const PRIMES = [];
for (let candidate = 2n; PRIMES.length < 80; candidate++) {
  if (PRIMES.every((prime) => candidate % prime !== 0n)) PRIMES.push(candidate);
}

/** The first 64 bits after the point in a root of a prime. The standard defines its constants so. */
function fraction(prime, degree) {
  let root = 0n;
  for (let bit = 1n << 68n; bit > 0n; bit >>= 1n) {
    if ((root | bit) ** degree <= prime << (64n * degree)) root |= bit;
  }
  return BigInt.asUintN(64, root);
}

const START_512 = PRIMES.slice(0, 8).map((prime) => fraction(prime, 2n));
const ROUNDS_512 = PRIMES.map((prime) => fraction(prime, 3n));
const START_256 = START_512.map((word) => Number(word >> 32n) | 0);
const ROUNDS_256 = Int32Array.from(ROUNDS_512.slice(0, 64), (word) => Number(word >> 32n));

/** Most messages fit here. Allocating for each would take longer than hashing it. */
const scratch = new DataView(new ArrayBuffer(1024));
const scratchBytes = new Uint8Array(scratch.buffer);

/** Joins lists of bytes, and fills the last block with a one bit, zeros and the length. */
function padded(parts, block) {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const size = Math.ceil((length + 1 + block / 8) / block) * block;
  const fits = size <= scratchBytes.length;
  const bytes = fits ? scratchBytes.fill(0, length, size) : new Uint8Array(size);
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  bytes[length] = 0x80;
  const message = fits ? scratch : new DataView(bytes.buffer);
  message.setUint32(size - 8, length / 2 ** 29);
  message.setUint32(size - 4, length * 8);
  return { message, size };
}

const turn32 = (word, by) => (word >>> by) | (word << (32 - by));
const schedule = new Int32Array(64);

/** The hash of the parts, joined. */
export function sha256(...parts) {
  const { message, size } = padded(parts, 64);
  const state = [...START_256];
  const w = schedule;
  for (let at = 0; at < size; at += 64) {
    for (let t = 0; t < 16; t++) w[t] = message.getInt32(at + 4 * t);
    for (let t = 16; t < 64; t++) {
      const x = w[t - 15];
      const y = w[t - 2];
      w[t] = w[t - 16] + (turn32(x, 7) ^ turn32(x, 18) ^ (x >>> 3)) + w[t - 7];
      w[t] += turn32(y, 17) ^ turn32(y, 19) ^ (y >>> 10);
    }
    let [a, b, c, d, e, f, g, h] = state;
    for (let t = 0; t < 64; t++) {
      const one =
        (h + (turn32(e, 6) ^ turn32(e, 11) ^ turn32(e, 25)) + ((e & f) ^ (~e & g)) + ROUNDS_256[t] + w[t]) | 0;
      const two = ((turn32(a, 2) ^ turn32(a, 13) ^ turn32(a, 22)) + ((a & b) ^ (a & c) ^ (b & c))) | 0;
      h = g;
      g = f;
      f = e;
      e = (d + one) | 0;
      d = c;
      c = b;
      b = a;
      a = (one + two) | 0;
    }
    [a, b, c, d, e, f, g, h].forEach((word, i) => (state[i] = (state[i] + word) | 0));
  }
  const hash = new Uint8Array(32);
  for (let i = 0; i < 32; i++) hash[i] = state[i >> 2] >>> (24 - 8 * (i & 3));
  return hash;
}

const wrap = (word) => BigInt.asUintN(64, word);
const turn64 = (word, by) => (word >> by) | wrap(word << (64n - by));

/** The hash of the parts, joined. It is slow, and used only for the short messages that members sign. */
export function sha512(...parts) {
  const { message, size } = padded(parts, 128);
  let state = START_512;
  for (let at = 0; at < size; at += 128) {
    const w = Array.from({ length: 16 }, (_, t) => message.getBigUint64(at + 8 * t));
    for (let t = 16; t < 80; t++) {
      const x = turn64(w[t - 15], 1n) ^ turn64(w[t - 15], 8n) ^ (w[t - 15] >> 7n);
      const y = turn64(w[t - 2], 19n) ^ turn64(w[t - 2], 61n) ^ (w[t - 2] >> 6n);
      w[t] = wrap(w[t - 16] + x + w[t - 7] + y);
    }
    let [a, b, c, d, e, f, g, h] = state;
    for (let t = 0; t < 80; t++) {
      const one = h + (turn64(e, 14n) ^ turn64(e, 18n) ^ turn64(e, 41n)) + ((e & f) ^ (~e & g)) + ROUNDS_512[t] + w[t];
      const two = (turn64(a, 28n) ^ turn64(a, 34n) ^ turn64(a, 39n)) + ((a & b) ^ (a & c) ^ (b & c));
      [a, b, c, d, e, f, g, h] = [wrap(one + two), a, b, c, wrap(d + one), e, f, g];
    }
    state = [a, b, c, d, e, f, g, h].map((word, i) => wrap(state[i] + word));
  }
  return new Uint8Array(64).map((_, i) => Number((state[i >> 3] >> BigInt(56 - 8 * (i & 7))) & 0xffn));
}
