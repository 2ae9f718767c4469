import { childTypes, type DataType } from "../../../types/data-type.js";
import { asBuffer, type Row, type Value } from "../../../values/value.js";
import { isWideDecimal } from "../../core/comparison-functions.js";
import { murmur3 } from "./murmur3.js";
import { xxh64 } from "./xxhash.js";

export type Hasher<Hash> = (values: Row, types: readonly DataType[]) => Hash;

// Each is hashed before the next is written.
const FOUR = Buffer.alloc(4);
const EIGHT = Buffer.alloc(8);

/** Java's `BigInteger.toByteArray`: big-endian two's complement, as short as it can be. */
function shortestBytes(value: bigint): Buffer {
  let length = 1;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  return Buffer.from(
    BigInt.asUintN(8 * length, value)
      .toString(16)
      .padStart(2 * length, "0"),
    "hex",
  );
}

/** The bytes that Spark hashes for a value that is not nested. There is one NaN, and one zero. */
function bytesOf(value: Value, type: DataType): Buffer {
  if (typeof value === "string") return Buffer.from(value);
  if (value instanceof Uint8Array) return asBuffer(value);
  if (typeof value === "bigint") {
    if (isWideDecimal(type)) return shortestBytes(value);
    EIGHT.writeBigInt64LE(value);
    return EIGHT;
  }
  if (type.kind === "double") {
    if (Number.isNaN(value)) EIGHT.writeBigInt64LE(0x7ff8n << 48n);
    else EIGHT.writeDoubleLE(Number(value) + 0);
    return EIGHT;
  }
  if (type.kind === "float" && !Number.isNaN(value)) FOUR.writeFloatLE(Number(value) + 0);
  else FOUR.writeInt32LE(Number.isNaN(value) ? 0x7fc00000 : Number(value));
  return FOUR;
}

/** Each value's hash is the seed of the next, and null leaves it as it is. */
function hasher<Hash extends Value>(hashBytes: (bytes: Buffer, seed: Hash) => Hash, start: Hash): Hasher<Hash> {
  const hashAll = (values: Row, types: readonly DataType[], seed: Hash): Hash =>
    values.reduce<Hash>((hash, value, index) => {
      // An array has one type for all its values.
      const type = types[index] ?? types[0];
      if (value === null) return hash;
      return Array.isArray(value) ? hashAll(value, childTypes(type), hash) : hashBytes(bytesOf(value, type), hash);
    }, seed);
  return (values, types) => hashAll(values, types, start);
}

export const hash32 = hasher(murmur3, 42);
export const hash64 = hasher(xxh64, 42n);
