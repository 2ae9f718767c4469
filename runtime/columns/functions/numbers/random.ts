import type { DoubleType, IntegerType, LongType } from "../../../types/spark-types.js";
import { call } from "../../call.js";
import type { Column } from "../../kinds.js";
import { INCREASING_ID, PARTITION_ID, RANDOM, RANDOM_NORMAL } from "./random-functions.js";

/**
 * A random number from 0 up to, but not including, 1. With a seed, SQLite gives the values of Spark's first partition.
 *
 * @example
 * frame.orderBy(random(42)).limit(10)
 * @spark rand
 */
export function random(seed?: number | bigint): Column<DoubleType, never, never, never> {
  return call(RANDOM, [seed]);
}

/**
 * A random number from the standard normal distribution.
 * @spark randn
 */
export function randomN(seed?: number | bigint): Column<DoubleType, never, never, never> {
  return call(RANDOM_NORMAL, [seed]);
}

/**
 * A number that is unique to each row and grows from row to row, with gaps. `rowNumber` leaves none.
 * @spark monotonically_increasing_id
 */
export function monotonicallyIncreasingId(): Column<LongType, never, never, never> {
  return call(INCREASING_ID, []);
}

/**
 * The number of the partition that holds the row. SQLite has only partition 0.
 * @spark spark_partition_id
 */
export function sparkPartitionId(): Column<IntegerType, never, never, never> {
  return call(PARTITION_ID, []);
}
