import { aggregate, type Aggregate, type Aggregated } from "../aggregate.js";
import type { Column, Expr, Numeric } from "../kinds.js";
import type { Quotient, Total } from "../widening.js";
import { AVG, SUM, SUM_DISTINCT, TRY_SUM } from "./sum-functions.js";

/**
 * The sum: a long, a double, or a decimal with 10 more digits. Null over no values; overflow is an error.
 *
 * @example
 * frame.groupBy(orders.user_id).agg(sum(orders.price).as("spent"))
 * @spark sum
 */
export function sum<C extends Expr<Numeric>>(column: C): Aggregate<Total<C["~type"]>, null, C["~reads"]> {
  return aggregate(SUM, [column]);
}

/**
 * The sum of the different values, each taken once.
 * @spark sum(DISTINCT)
 */
export function sumDistinct<C extends Expr<Numeric>>(
  column: C,
): Column<Total<C["~type"]>, null, never, Aggregated<C["~reads"]>> {
  return aggregate(SUM_DISTINCT, [column]);
}

/**
 * As `sum`, but null on overflow.
 * @spark try_sum
 */
export function trySum<C extends Expr<Numeric>>(column: C): Aggregate<Total<C["~type"]>, null, C["~reads"]> {
  return aggregate(TRY_SUM, [column]);
}

/**
 * The mean: a double, or a decimal with 4 more fraction digits. Null over no values.
 * @spark avg
 */
export function avg<C extends Expr<Numeric>>(column: C): Aggregate<Quotient<C["~type"]>, null, C["~reads"]> {
  return aggregate(AVG, [column]);
}

/**
 * The same as `avg`.
 * @spark avg
 */
export function mean<C extends Expr<Numeric>>(column: C): Aggregate<Quotient<C["~type"]>, null, C["~reads"]> {
  return aggregate(AVG, [column]);
}
