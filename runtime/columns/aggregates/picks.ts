// Aggregates that give the value of one of the rows.
import { defineAggregate, type AggregateFunction } from "../../ir/definitions.js";
import { constantOf } from "../../ir/expression.js";
import { withNullable } from "../../types/data-type.js";
import { comparatorOf } from "../../values/compare.js";
import type { Value } from "../../values/value.js";
import { aggregate, type Aggregate } from "../aggregate.js";
import type { Expr, Ordered } from "../kinds.js";
import * as p from "../parameters.js";

function edge(name: "first" | "last"): AggregateFunction {
  return defineAggregate({
    name,
    takes: [p.anything, p.constant(p.boolean, true, false)],
    optional: 1,
    returns: ({ args }) => withNullable(args[0].type, true),
    orderSensitive: true,
    spark: ([value], { args }) => `${name}(${value}, ${constantOf(args[1]) === true})`,
    accumulator({ args }) {
      const ignoreNulls = constantOf(args[1]) === true;
      return () => {
        let kept: Value | undefined;
        return {
          add(value: Value) {
            if ((name === "last" || kept === undefined) && !(ignoreNulls && value === null)) kept = value;
          },
          result: () => kept ?? null,
        };
      };
    },
    sqlite: ([value], { args }, { aggregate, windowed }) =>
      windowed && constantOf(args[1]) !== true ? aggregate(`${name}_value(${value})`) : undefined,
  });
}

function byKey(name: string, spark: string, sign: number): AggregateFunction {
  return defineAggregate({
    name,
    takes: [p.anything, p.ordered],
    returns: ({ args }) => withNullable(args[0].type, true),
    orderSensitive: true,
    spark,
    accumulator({ args }) {
      const compare = comparatorOf(args[1].type);
      return () => {
        let [kept, best]: Value[] = [null, null];
        return {
          add(value: Value, key: Value) {
            // The later of two tied rows wins, as it does within one of Spark's partitions.
            if (key !== null && (best === null || sign * compare(key, best) >= 0)) [kept, best] = [value, key];
          },
          result: () => kept,
        };
      };
    },
  });
}

const FIRST = edge("first");
const LAST = edge("last");
const MIN_BY = byKey("minBy", "min_by", -1);
const MAX_BY = byKey("maxBy", "max_by", 1);

/**
 * The value of the first row, or with `ignoreNulls` the first that is not null. Only a window's `orderBy` fixes which
 * row that is.
 * @spark first
 */
export function first<C extends Expr>(column: C, ignoreNulls?: boolean): Aggregate<C["~type"], null, C["~reads"]> {
  return aggregate(FIRST, [column, ignoreNulls]);
}

/**
 * The value of the last row, or with `ignoreNulls` the last that is not null. Only a window's `orderBy` fixes which
 * row that is.
 *
 * @example
 * last(users.email, true).over({ orderBy: [users.id] })
 * @spark last
 */
export function last<C extends Expr>(column: C, ignoreNulls?: boolean): Aggregate<C["~type"], null, C["~reads"]> {
  return aggregate(LAST, [column, ignoreNulls]);
}

/**
 * The value of a row with the least key. Rows with a null key are skipped.
 * @spark min_by
 */
export function minBy<C extends Expr, K extends Expr<Ordered>>(
  column: C,
  key: K,
): Aggregate<C["~type"], null, C["~reads"] | K["~reads"]> {
  return aggregate(MIN_BY, [column, key]);
}

/**
 * The value of a row with the greatest key. Rows with a null key are skipped.
 *
 * @example
 * maxBy(orders.item, orders.placed)
 * @spark max_by
 */
export function maxBy<C extends Expr, K extends Expr<Ordered>>(
  column: C,
  key: K,
): Aggregate<C["~type"], null, C["~reads"] | K["~reads"]> {
  return aggregate(MAX_BY, [column, key]);
}
