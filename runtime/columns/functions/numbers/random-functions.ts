import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { constantOf } from "../../../ir/expression.js";
import { DOUBLE, INT, LONG } from "../../../types/data-type.js";
import * as p from "../../parameters.js";
import { murmur3 } from "./murmur3.js";

/** Where Scala's hash of an array starts. */
const ARRAY_SEED = 0x3c074a61;

/** The values that Spark's XORShift generator gives the first partition. */
function seededUniform(seed: bigint): () => number {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(seed);
  const low = murmur3(bytes, ARRAY_SEED);
  let state = (BigInt(murmur3(bytes, low) >>> 0) << 32n) | BigInt(low >>> 0);
  const next = (bits: number): number => {
    state = BigInt.asUintN(64, state ^ (state << 21n));
    state ^= state >> 35n;
    state = BigInt.asUintN(64, state ^ (state << 4n));
    return Number(BigInt.asUintN(bits, state));
  };
  return () => (next(26) * 2 ** 27 + next(27)) / 2 ** 53;
}

/** The polar method, which gives its values in pairs, as Java's does. */
function normal(uniform: () => number): () => number {
  const pending: number[] = [];
  return () => {
    while (pending.length === 0) {
      const [x, y] = [2 * uniform() - 1, 2 * uniform() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      pending.push(y * factor, x * factor);
    }
    return pending.pop()!;
  };
}

function generator(name: string, spark: string, shape: (uniform: () => number) => () => number): ScalarFunction {
  return {
    name,
    takes: [p.constant(p.long, 0, 42)],
    optional: 1,
    returns: DOUBLE,
    handlesNulls: true,
    infallible: true,
    volatile: true,
    spark,
    compile: ({ args: [seed] }) => shape(seed ? seededUniform((constantOf(seed) as bigint | null) ?? 0n) : Math.random),
  };
}

export const RANDOM = defineFunction({
  ...generator("random", "rand", (uniform) => uniform),
  sqlite: (sql) => (sql.length === 0 ? `((random() >> 11) / ${2 ** 53}.0 + 0.5)` : undefined),
});

export const RANDOM_NORMAL = defineFunction(generator("randomN", "randn", normal));

export const INCREASING_ID = defineFunction({
  name: "monotonicallyIncreasingId",
  takes: [],
  returns: LONG,
  infallible: true,
  volatile: true,
  spark: "monotonically_increasing_id",
  compile() {
    let next = 0n;
    return () => next++;
  },
});

export const PARTITION_ID = defineFunction({
  name: "sparkPartitionId",
  takes: [],
  returns: INT,
  infallible: true,
  volatile: true,
  spark: "spark_partition_id",
  evaluate: () => 0,
});
