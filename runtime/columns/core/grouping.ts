import type { ByteType, LongType } from "../../types/spark-types.js";
import { aggregate, type Aggregated } from "../aggregate.js";
import type { Column, Expr, ReadsOf } from "../kinds.js";
import { GROUPING, GROUPING_ID } from "./grouping-functions.js";

/**
 * Under `rollup` or `cube`: 1 in a row where this key is rolled up, else 0.
 * @spark grouping
 */
export function grouping<C extends Expr>(key: C): Column<ByteType, never, never, Aggregated<C["~reads"]>> {
  return aggregate(GROUPING, [key]);
}

/**
 * Under `rollup` or `cube`: a bit for each key that is rolled up, the first key highest. Give no keys, or all in order.
 * @spark grouping_id
 */
export function groupingId<V extends readonly Expr[]>(
  ...keys: V
): Column<LongType, never, never, Aggregated<ReadsOf<V[number]> | "rows">> {
  return aggregate(GROUPING_ID, keys);
}
