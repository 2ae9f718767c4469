// XXH64.

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE = 32;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);

function rotate(value: bigint, bits: bigint): bigint {
  const word = wrap(value);
  return wrap(word << bits) | (word >> (64n - bits));
}

function round(lane: bigint, input: bigint): bigint {
  return wrap(rotate(lane + input * PRIME_2, 31n) * PRIME_1);
}

/** The hash of the whole stripes at the start. */
function ofStripes(bytes: Buffer, seed: bigint): bigint {
  let lanes = [seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1];
  for (let at = 0; at + STRIPE <= bytes.length; at += STRIPE)
    lanes = lanes.map((lane, index) => round(lane, bytes.readBigUInt64LE(at + 8 * index)));
  const joined = rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n);
  return lanes.reduce((hash, lane) => wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4), joined);
}

/** The hash, as a signed long. */
export function xxh64(bytes: Buffer, seed: bigint): bigint {
  const { length } = bytes;
  let hash = (length >= STRIPE ? ofStripes(bytes, seed) : seed + PRIME_5) + BigInt(length);
  let at = length - (length % STRIPE);
  for (; at + 8 <= length; at += 8) hash = rotate(hash ^ round(0n, bytes.readBigUInt64LE(at)), 27n) * PRIME_1 + PRIME_4;
  for (; at + 4 <= length; at += 4)
    hash = rotate(hash ^ (BigInt(bytes.readUInt32LE(at)) * PRIME_1), 23n) * PRIME_2 + PRIME_3;
  for (; at < length; at++) hash = rotate(hash ^ (BigInt(bytes[at]) * PRIME_5), 11n) * PRIME_1;
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
  hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
  return BigInt.asIntN(64, hash ^ (hash >> 32n));
}
