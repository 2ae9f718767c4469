import type { IntegerType, LongType } from "../../types/spark-types.js";
import { aggregate, type Aggregate, type Aggregated, type Windowed } from "../aggregate.js";
import type { Column, Expr, Ordered } from "../kinds.js";
import { COUNT, MAX, MIN, ROW_NUMBER } from "./basic-functions.js";

/**
 * The number of rows.
 * @spark count
 */
export function count(): Column<LongType, never, never, Aggregated<"rows">> & Windowed<LongType, never, never>;
/**
 * The number of values that are not null.
 * @spark count
 */
export function count<C extends Expr>(column: C): Aggregate<LongType, never, C["~reads"]>;
export function count(...operands: unknown[]): unknown {
  return aggregate(COUNT, operands);
}

/**
 * The least value; null over none.
 * @spark min
 */
export function min<C extends Expr<Ordered>>(column: C): Aggregate<C["~type"], null, C["~reads"]> {
  return aggregate(MIN, [column]);
}

/**
 * The greatest value; null over none. NaN is the greatest number.
 * @spark max
 */
export function max<C extends Expr<Ordered>>(column: C): Aggregate<C["~type"], null, C["~reads"]> {
  return aggregate(MAX, [column]);
}

/**
 * The position of a row in its window, from 1. Tied rows are numbered in any order.
 * @spark row_number
 */
export function rowNumber(): Windowed<IntegerType, never, never> {
  return aggregate(ROW_NUMBER, []);
}
