// Functions that need a window with an order.
import { sparkError } from "../../errors/errors.js";
import { defineAggregate, type AggregateFunction, type Application } from "../../ir/definitions.js";
import { constantOf, type Expression } from "../../ir/expression.js";
import { DOUBLE, INT, withNullable, type DataType } from "../../types/data-type.js";
import type { DoubleType, IntegerType } from "../../types/spark-types.js";
import type { Value } from "../../values/value.js";
import { aggregate, type Windowed } from "../aggregate.js";
import { castTo } from "../core/cast-function.js";
import type { Expr, Fitting, ReadsOf } from "../kinds.js";
import * as p from "../parameters.js";

const RANKING = { ranking: true, windowOnly: true };

function rankFunction(name: string, sql: string, returns: DataType): AggregateFunction {
  return defineAggregate({
    ...RANKING,
    name,
    takes: [],
    returns,
    spark: sql,
    sqlite: (_, __, { aggregate }) => aggregate(`${sql}()`),
  });
}

const RANK = rankFunction("rank", "rank", INT);
const DENSE_RANK = rankFunction("denseRank", "dense_rank", INT);
const PERCENT_RANK = rankFunction("percentRank", "percent_rank", DOUBLE);
const CUME_DIST = rankFunction("cumeDist", "cume_dist", DOUBLE);

function positiveAt(index: number, what: string): (application: Application) => readonly Expression[] {
  return ({ args }) => {
    const value = constantOf(args[index]);
    if (Number(value) > 0) return args;
    throw sparkError("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", `${what} must be 1 or more, but is ${value}.`);
  };
}

const NTILE = defineAggregate({
  ...RANKING,
  name: "ntile",
  takes: [p.constant(p.int, 1, 2, 3, 100)],
  prepare: positiveAt(0, "The number of buckets of ntile"),
  returns: INT,
  orderSensitive: true,
  spark: "ntile",
  sqlite: (_, { args }, { aggregate }) => aggregate(`ntile(${constantOf(args[0])})`),
});

function neighbour(name: "lag" | "lead"): AggregateFunction {
  const sql = ([value, , ...fallback]: readonly string[], { args }: Application): string => {
    const ahead = Number(constantOf(args[1]) ?? 1) * (name === "lead" ? 1 : -1);
    // SQLite takes no negative offset, and no window has more rows than an int counts.
    const distance = Math.min(Math.abs(ahead), 2 ** 31 - 1);
    return `${ahead < 0 ? "lag" : "lead"}(${[value, distance, ...fallback].join(", ")})`;
  };
  const typeOf = (args: readonly Expression[]): DataType =>
    p.commonTypeOf(name, [args[0].type, (args[2] ?? args[0]).type]);
  return defineAggregate({
    ...RANKING,
    name,
    takes: [p.anything, p.constant(p.int, 0, 1, 2, -1), p.peer(p.anything)],
    optional: 2,
    prepare({ args }) {
      // Spark would also cast a string to a number here.
      typeOf(args);
      return args.map((arg, index) => (index === 2 ? castTo(arg, args[0].type) : arg));
    },
    returns: ({ args }) => withNullable(typeOf(args), true),
    orderSensitive: true,
    spark: sql,
    sqlite: (args, application, { aggregate }) => aggregate(sql(args, application)),
  });
}

const LAG = neighbour("lag");
const LEAD = neighbour("lead");

const NTH_VALUE = defineAggregate({
  name: "nthValue",
  takes: [p.anything, p.constant(p.int, 1, 2, 3), p.constant(p.boolean, true, false)],
  optional: 1,
  prepare: positiveAt(1, "The position of nthValue"),
  returns: ({ args }) => withNullable(args[0].type, true),
  windowOnly: true,
  orderSensitive: true,
  spark: ([value, position], { args }) =>
    `nth_value(${value}, ${position})${constantOf(args[2]) ? " IGNORE NULLS" : ""}`,
  accumulator({ args }) {
    const [position, ignoreNulls] = [constantOf(args[1]), constantOf(args[2])];
    return () => {
      let kept: Value = null;
      let seen = 0;
      return {
        add(value: Value) {
          if (!(ignoreNulls && value === null) && ++seen === position) kept = value;
        },
        result: () => kept,
      };
    };
  },
  sqlite: ([value], { args }, { aggregate }) =>
    constantOf(args[2]) ? undefined : aggregate(`nth_value(${value}, ${constantOf(args[1])})`),
});

/**
 * The rank of a row, from 1. Tied rows share a rank, and leave a gap after it.
 *
 * @example
 * rank().over({ partitionBy: [users.state], orderBy: [users.score.desc()] })
 * @spark rank
 */
export function rank(): Windowed<IntegerType, never, never> {
  return aggregate(RANK, []);
}

/**
 * The rank of a row, from 1. Tied rows share a rank, and leave no gap.
 * @spark dense_rank
 */
export function denseRank(): Windowed<IntegerType, never, never> {
  return aggregate(DENSE_RANK, []);
}

/**
 * The share of the other rows that come before this one, from 0 to 1.
 * @spark percent_rank
 */
export function percentRank(): Windowed<DoubleType, never, never> {
  return aggregate(PERCENT_RANK, []);
}

/**
 * The share of all rows that come before this one or tie with it.
 * @spark cume_dist
 */
export function cumeDist(): Windowed<DoubleType, never, never> {
  return aggregate(CUME_DIST, []);
}

/**
 * The bucket of a row, from 1, when the rows are split in order as evenly as they can be. Larger buckets come first.
 * @spark ntile
 */
export function ntile(buckets: number): Windowed<IntegerType, never, never> {
  return aggregate(NTILE, [buckets]);
}

/**
 * The value `offset` rows before this one, 1 by default. The fallback stands only for a missing row.
 *
 * @example
 * lag(orders.placed).over({ partitionBy: [orders.user_id], orderBy: [orders.placed] })
 * @spark lag
 */
export function lag<C extends Expr, V extends Fitting<C["~type"]> = never>(
  column: C,
  offset: number = 1,
  fallback?: V,
): Windowed<C["~type"], null, C["~reads"] | ReadsOf<V>> {
  return aggregate(LAG, [column, offset, fallback]);
}

/**
 * The value `offset` rows after this one, 1 by default. The fallback stands only for a missing row.
 * @spark lead
 */
export function lead<C extends Expr, V extends Fitting<C["~type"]> = never>(
  column: C,
  offset: number = 1,
  fallback?: V,
): Windowed<C["~type"], null, C["~reads"] | ReadsOf<V>> {
  return aggregate(LEAD, [column, offset, fallback]);
}

/**
 * The value at a position of the frame, from 1; null if the frame is shorter. With `ignoreNulls`, nulls do not count.
 * @spark nth_value
 */
export function nthValue<C extends Expr>(
  column: C,
  position: number,
  ignoreNulls?: boolean,
): Windowed<C["~type"], null, C["~reads"]> {
  return aggregate(NTH_VALUE, [column, position, ignoreNulls]);
}
