import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { childTypes, INT, isOrdered, LONG, type DataType } from "../../../types/data-type.js";
import type { IntegerType, LongType } from "../../../types/spark-types.js";
import { asBuffer, type Row, type Value } from "../../../values/value.js";
import { call } from "../../call.js";
import { isWideDecimal } from "../../core/comparison-functions.js";
import type { Column, Expr, Ordered, Plain, ReadsOf } from "../../kinds.js";
import { murmur3 } from "./murmur3.js";
import { xxh64 } from "./xxhash.js";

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

function hashing<Hash extends Value>(
  name: string,
  returns: DataType,
  start: Hash,
  hashBytes: (bytes: Buffer, seed: Hash) => Hash,
): ScalarFunction {
  /** Each value is the seed of the next, and null leaves it as it is. An array has one type for all its values. */
  const hashAll = (values: Row, types: readonly DataType[], seed: Hash): Hash =>
    values.reduce<Hash>((hash, value, index) => {
      const type = types[index] ?? types[0];
      if (value === null) return hash;
      return Array.isArray(value) ? hashAll(value, childTypes(type), hash) : hashBytes(bytesOf(value, type), hash);
    }, seed);
  const operand = { description: "of a type that can be hashed (no map or variant)", accepts: isOrdered };
  return defineFunction({
    name,
    takes: [operand],
    rest: operand,
    returns,
    handlesNulls: true,
    infallible: true,
    spark: name,
    compile({ args }) {
      const types = args.map((arg) => arg.type);
      return (...values: Value[]) => hashAll(values, types, start);
    },
  });
}

const HASH = hashing("hash", INT, 42, murmur3);
const XXHASH_64 = hashing("xxhash64", LONG, 42n, xxh64);

/** One or more values to hash. */
export type Hashed = readonly [Expr<Ordered> | Plain, ...(Expr<Ordered> | Plain)[]];

/**
 * The 32-bit Murmur3 hash of the operands, with Spark's seed of 42. Nulls are skipped, and types count.
 *
 * @example
 * hash(users.id).pMod(16)
 * @spark hash
 */
export function hash<V extends Hashed>(...operands: V): Column<IntegerType, never, never, ReadsOf<V[number]>> {
  return call(HASH, operands);
}

/**
 * The 64-bit xxHash of the operands, with Spark's seed of 42. Nulls are skipped, and types count.
 * @spark xxhash64
 */
export function xxhash64<V extends Hashed>(...operands: V): Column<LongType, never, never, ReadsOf<V[number]>> {
  return call(XXHASH_64, operands);
}
