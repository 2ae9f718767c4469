// Murmur3 for x86, 32 bits.
import { asBuffer } from "../../../values/value.js";

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

function finish(hash: number, length: number): number {
  const sized = hash ^ length;
  const first = Math.imul(sized ^ (sized >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

export const murmur3 = {
  int: (value: number, seed: number): number => finish(mix(seed, value), 4),
  long: (value: bigint, seed: number): number =>
    finish(mix(mix(seed, Number(BigInt.asIntN(32, value))), Number(value >> 32n)), 8),
  /** Spark departs from the standard in the last bytes: each is mixed as a word of its own. */
  bytes(bytes: Uint8Array, seed: number): number {
    const buffer = asBuffer(bytes);
    let [hash, at] = [seed, 0];
    for (; at + 4 <= buffer.length; at += 4) hash = mix(hash, buffer.readInt32LE(at));
    for (; at < buffer.length; at++) hash = mix(hash, buffer.readInt8(at));
    return finish(hash, buffer.length);
  },
};
