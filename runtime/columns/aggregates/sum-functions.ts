import {
  defineAggregate,
  type Accumulator,
  type Application,
  type SqliteAggregateTools,
} from "../../ir/definitions.js";
import * as t from "../../types/data-type.js";
import type { DataType, DecimalDataType } from "../../types/data-type.js";
import { checkedDecimal, divideRounded, fitsPrecision, powerOfTen, rescale } from "../../values/decimal.js";
import { ddlOf } from "../../types/print.js";
import { shortestDigits } from "../../values/cast-floats.js";
import { orNull } from "../../values/cast.js";
import { identityOf } from "../../values/compare.js";
import { fitsLong, LONG_MAX, type Value } from "../../values/value.js";
import { overflow } from "../functions/numbers/operations.js";
import * as p from "../parameters.js";

/** Up to this precision, Spark's optimizer averages decimals in doubles. */
const AVERAGED_IN_DOUBLES = 11;

function widened(type: DecimalDataType, precision: number, scale: number): DecimalDataType {
  const cut = (digits: number): number => Math.min(digits, t.MAX_PRECISION);
  return t.decimalOf(cut(type.precision + precision), cut(type.scale + scale));
}

function sumType({ args: [{ type }] }: Application): DataType {
  return t.withNullable(type.kind === "decimal" ? widened(type, 10, 0) : t.isWhole(type) ? t.LONG : t.DOUBLE, true);
}

/** Spark reports an overflow under another class in a window than in a group. */
function checkedTotal(total: bigint, type: DecimalDataType, windowed: boolean): bigint {
  if (windowed || fitsPrecision(total, type.precision)) return checkedDecimal(total, type);
  throw overflow("A sum", type);
}

/** Adds in row order, as Spark does within a partition. */
function summing(type: DataType, windowed = false): Accumulator {
  if (type.kind === "double") {
    let total: number | null = null;
    return {
      add(value: number | null) {
        if (value !== null) total = (total ?? 0) + value;
      },
      result: () => total,
    };
  }
  let total: bigint | null = null;
  return {
    add(value: number | bigint | null) {
      if (value === null) return;
      total = (total ?? 0n) + BigInt(value);
      if (type.kind === "long" && !fitsLong(total)) throw overflow("A sum", type);
    },
    result: () => (total !== null && type.kind === "decimal" ? checkedTotal(total, type, windowed) : total),
  };
}

/** Whether no table has enough rows for a sum of this type to pass 64 bits. */
function isSmallWhole(type: DataType): boolean {
  return t.isWhole(type) && type.kind !== "long";
}

/** SQLite's own sum of whole numbers or decimals. It turns real once a value has passed 64 bits. */
function nativeSum(
  [value]: readonly string[],
  { args: [arg] }: Application,
  tools: SqliteAggregateTools,
): string | undefined {
  const { aggregate, optimistic } = tools;
  if (isSmallWhole(arg.type)) return aggregate(`sum(${value})`);
  if (arg.type.kind !== "long" && arg.type.kind !== "decimal") return undefined;
  return optimistic?.whole(aggregate(`sum(${optimistic.unchecked(arg)})`));
}

export const SUM = defineAggregate({
  name: "sum",
  takes: [p.number],
  returns: sumType,
  spark: "sum",
  sparkWithClauses([value], { args, type }, clauses) {
    const canOverflow = args[0].type.kind === "decimal" && args[0].type.precision + 10 > t.MAX_PRECISION;
    if (!canOverflow || clauses.includes(" OVER (")) return `sum(${value})${clauses}`;
    // Spark's own error class depends on whether one partition overflows or only their total. A long's does not.
    const count = `count(${value})${clauses}`;
    const failure = `CAST(${LONG_MAX}L + nullif(${count}, 0L) AS ${ddlOf(type)})`;
    return `coalesce(try_sum(${value})${clauses}, ${failure})`;
  },
  accumulator:
    ({ type }, windowed) =>
    () =>
      summing(type, windowed),
  sqlite: nativeSum,
});

export const SUM_DISTINCT = defineAggregate({
  name: "sumDistinct",
  takes: [p.number],
  returns: sumType,
  groupOnly: true,
  spark: ([value]) => `sum(DISTINCT ${value})`,
  accumulator:
    ({ type }) =>
    () => {
      const seen = new Set<unknown>();
      const { add, result } = summing(type);
      return {
        add(value: Value) {
          if (seen.size < seen.add(identityOf(value)).size) add(value as never);
        },
        result,
      };
    },
  sqlite: ([value], { type }, { aggregate, optimistic }) =>
    type.kind === "double" ? undefined : optimistic?.whole(aggregate(`sum(DISTINCT ${value})`)),
});

export const TRY_SUM = defineAggregate({
  name: "trySum",
  takes: [p.number],
  returns: sumType,
  // A running total may overflow in one order and not in another.
  orderSensitive: true,
  spark: "try_sum",
  accumulator:
    ({ type }) =>
    () => {
      const { add, result } = summing(type);
      const tryAdd = orNull(add);
      let overflowed = false;
      return {
        add(value: Value) {
          overflowed ||= tryAdd(value as never) === null;
        },
        result: () => (overflowed ? null : orNull(result)()),
      };
    },
  sqlite: nativeSum,
});

function decimalMean(type: DecimalDataType): (total: bigint | null, count: bigint) => Value {
  const result = widened(type, 4, 4);
  const shift = powerOfTen(result.scale - type.scale);
  return (total, count) => {
    if (total === null) return null;
    if (type.precision > AVERAGED_IN_DOUBLES) return checkedDecimal(divideRounded(total * shift, count), result);
    const mean = shortestDigits(Number(total) / Number(count) / Number(powerOfTen(type.scale)));
    return rescale(mean.unscaled, mean.scale, result.scale);
  };
}

export const AVG = defineAggregate({
  name: "avg",
  takes: [p.number],
  returns: ({ args: [{ type }] }) => t.withNullable(type.kind === "decimal" ? widened(type, 4, 4) : t.DOUBLE, true),
  spark: "avg",
  accumulator({ args: [{ type }] }) {
    if (type.kind === "decimal") {
      const mean = decimalMean(type);
      return () => {
        let [total, count] = [0n, 0];
        return {
          add(value: bigint | null) {
            if (value === null) return;
            total += value;
            count++;
          },
          result: () => (count === 0 ? null : mean(total, BigInt(count))),
        };
      };
    }
    return () => {
      let [total, count] = [0, 0];
      return {
        add(value: number | bigint | null) {
          if (value === null) return;
          total += Number(value);
          count++;
        },
        result: () => (count === 0 ? null : total / count),
      };
    };
  },
  sqlite([value], application, tools) {
    const [arg] = application.args;
    const { type } = arg;
    const { aggregate, optimistic, finish } = tools;
    if (isSmallWhole(type)) return aggregate(`avg(${value})`);
    if (!optimistic) return undefined;
    if (type.kind === "long") {
      // Spark adds longs as doubles, which is exact only up to 2^53.
      const inexact = `${aggregate(`total(abs(${value}))`)} > ${Number.MAX_SAFE_INTEGER}`;
      return `CASE WHEN ${inexact} THEN ${optimistic.retry} ELSE ${aggregate(`avg(${value})`)} END`;
    }
    if (type.kind !== "decimal") return undefined;
    const count = aggregate(`count(${type.nullable ? optimistic.unchecked(arg) : "*"})`);
    const total = [nativeSum([value], application, tools)!, t.withNullable(widened(type, 10, 0), true)] as const;
    return finish([total, [count, t.LONG]], decimalMean(type));
  },
});
