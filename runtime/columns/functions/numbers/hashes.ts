import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { INT, isOrdered, LONG, type DataType } from "../../../types/data-type.js";
import type { IntegerType, LongType } from "../../../types/spark-types.js";
import type { Value } from "../../../values/value.js";
import { call } from "../../call.js";
import type { Column, Expr, Ordered, Plain, ReadsOf } from "../../kinds.js";
import { hash32, hash64, type Hasher } from "./hash-values.js";

function hashing(name: string, returns: DataType, hashAll: Hasher<Value>): ScalarFunction {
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
      return (...values: Value[]) => hashAll(values, types);
    },
  });
}

const HASH = hashing("hash", INT, hash32);
const XXHASH_64 = hashing("xxhash64", LONG, hash64);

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
