// Murmur3 for x86, 32 bits.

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

/** Spark departs from the standard in the last bytes: each is mixed as a word of its own. */
export function murmur3(bytes: Buffer, seed: number): number {
  let [hash, at] = [seed, 0];
  for (; at + 4 <= bytes.length; at += 4) hash = mix(hash, bytes.readInt32LE(at));
  for (; at < bytes.length; at++) hash = mix(hash, bytes.readInt8(at));
  return finish(hash, bytes.length);
}
