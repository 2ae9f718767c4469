import { sparkError } from "../../errors/errors.js";
import { defineAggregate, type Accumulator, type AggregateFunction } from "../../ir/definitions.js";
import { constantOf } from "../../ir/expression.js";
import { BOOLEAN, LONG, withNullable } from "../../types/data-type.js";
import type { BooleanType, LongType } from "../../types/spark-types.js";
import { identityOf } from "../../values/compare.js";
import type { Value } from "../../values/value.js";
import { aggregate, type Aggregate, type Aggregated } from "../aggregate.js";
import { equatesNatively } from "../core/comparison-functions.js";
import type { Column, Expr, OfKind, Ordered } from "../kinds.js";
import * as p from "../parameters.js";
import { estimating } from "./hyperloglog.js";

/** Counts the different rows of `width` arguments. */
function countingDistinct(width: number): Accumulator {
  const seen = new Set<unknown>();
  return {
    add(...values: Value[]) {
      if (!values.includes(null)) seen.add(identityOf(width === 1 ? values[0] : values));
    },
    result: () => BigInt(seen.size),
  };
}

const COUNT_DISTINCT = defineAggregate({
  name: "countDistinct",
  takes: [p.ordered],
  rest: p.ordered,
  returns: LONG,
  groupOnly: true,
  spark: (values) => `count(DISTINCT ${values.join(", ")})`,
  accumulator:
    ({ args }) =>
    () =>
      countingDistinct(args.length),
  sqlite: ([value], { args }, { aggregate }) =>
    args.length === 1 && equatesNatively(args[0].type) ? aggregate(`count(DISTINCT ${value})`) : undefined,
});

const DEFAULT_DEVIATION = 0.05;
/** Beyond these, Spark's sketch would have too few registers, or too many for its memory. */
const [LEAST_DEVIATION, LARGEST_DEVIATION] = [0.0001, 0.39];

const APPROX_COUNT_DISTINCT = defineAggregate({
  name: "approxCountDistinct",
  takes: [p.ordered, p.constant(p.double, 0.05, 0.02)],
  optional: 1,
  prepare({ args }) {
    const deviation = args.length === 1 ? DEFAULT_DEVIATION : Number(constantOf(args[1]));
    if (deviation >= LEAST_DEVIATION && deviation <= LARGEST_DEVIATION) return args;
    const message = `The rsd of approxCountDistinct must be from ${LEAST_DEVIATION} to ${LARGEST_DEVIATION}, but is ${deviation}.`;
    throw sparkError("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", message);
  },
  returns: LONG,
  spark: ([value], { args }) => `approx_count_distinct(${value}${args[1] ? `, ${constantOf(args[1])}D` : ""})`,
  perRow: 1,
  accumulator:
    ({ args }) =>
    () =>
      estimating(args[0].type, Number(constantOf(args[1]) ?? DEFAULT_DEVIATION)),
});

const COUNT_IF = defineAggregate({
  name: "countIf",
  takes: [p.boolean],
  returns: LONG,
  spark: "count_if",
  sqlite: ([condition], _, { aggregate }) => aggregate(`count(nullif(${condition}, 0))`),
});

function connective(name: string, spark: string, native: string): AggregateFunction {
  return defineAggregate({
    name,
    takes: [p.boolean],
    returns: withNullable(BOOLEAN, true),
    spark,
    sqlite: ([condition], _, { aggregate }) => aggregate(`${native}(${condition})`),
  });
}

const AND_AGG = connective("andAgg", "bool_and", "min");
const OR_AGG = connective("orAgg", "bool_or", "max");

/**
 * The number of different values, or of different combinations. A row with a null in any of them is skipped.
 * @spark count(DISTINCT)
 */
export function countDistinct<V extends readonly [Expr<Ordered>, ...Expr<Ordered>[]]>(
  ...columns: V
): Column<LongType, never, never, Aggregated<V[number]["~reads"]>> {
  return aggregate(COUNT_DISTINCT, columns);
}

/**
 * An estimate of the number of different values. `rsd` is its relative standard deviation, 0.05 by default.
 * @spark approx_count_distinct
 */
export function approxCountDistinct<C extends Expr<Ordered>>(
  column: C,
  rsd?: number,
): Aggregate<LongType, never, C["~reads"]> {
  return aggregate(APPROX_COUNT_DISTINCT, [column, rsd]);
}

/**
 * `approxCountDistinct`, as doric spells it.
 * @spark approx_count_distinct
 */
export function aproxCountDistinct<C extends Expr<Ordered>>(
  column: C,
  rsd?: number,
): Aggregate<LongType, never, C["~reads"]> {
  return approxCountDistinct(column, rsd);
}

/**
 * The number of rows where a condition is true.
 *
 * @example
 * countIf(users.score.gt(9))
 * @spark count_if
 */
export function countIf<C extends Expr<OfKind<"boolean">>>(condition: C): Aggregate<LongType, never, C["~reads"]> {
  return aggregate(COUNT_IF, [condition]);
}

/**
 * Whether all the values are true. Nulls are skipped; null over no values.
 * @spark bool_and
 */
export function andAgg<C extends Expr<OfKind<"boolean">>>(condition: C): Aggregate<BooleanType, null, C["~reads"]> {
  return aggregate(AND_AGG, [condition]);
}

/**
 * Whether any value is true. Nulls are skipped; null over no values.
 * @spark bool_or
 */
export function orAgg<C extends Expr<OfKind<"boolean">>>(condition: C): Aggregate<BooleanType, null, C["~reads"]> {
  return aggregate(OR_AGG, [condition]);
}
