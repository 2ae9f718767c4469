import type { Accumulator } from "../../ir/definitions.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../values/value.js";
import { hash64 } from "../functions/numbers/hash-values.js";

/** The algorithm's constant for 16, 32 and 64 registers. */
const SMALL_ALPHAS = [0.673, 0.697, 0.709];

/**
 * Estimates the number of different values with Spark's hash and registers, and so gives Spark's estimate.
 * The exception lies between 2.5 and 5 values a register, where Spark takes off a small bias that it has tables for.
 */
export function estimating(type: DataType, deviation: number): Accumulator {
  const bits = Math.ceil((2 * Math.log(1.106 / deviation)) / Math.LN2);
  const [size, restBits] = [2 ** bits, 64 - bits];
  const alpha = SMALL_ALPHAS[bits - 4] ?? 0.7213 / (1 + 1.079 / size);
  const registers = new Map<number, number>();
  let harmonicSum = size;
  return {
    add(value: Value) {
      if (value === null) return;
      const hash = hash64([value], [type]);
      const [index, rest] = [Number(hash >> BigInt(restBits)), BigInt.asUintN(restBits, hash)];
      const rank = restBits + 1 - (rest === 0n ? 0 : rest.toString(2).length);
      const known = registers.get(index) ?? 0;
      if (rank <= known) return;
      registers.set(index, rank);
      harmonicSum += 2 ** -rank - 2 ** -known;
    },
    result() {
      const [raw, empty] = [(alpha * size * size) / harmonicSum, size - registers.size];
      return BigInt(Math.round(empty > 0 && raw <= 2.5 * size ? size * Math.log(size / empty) : raw));
    },
  };
}
