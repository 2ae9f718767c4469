import { preview, sparkError, unsupported } from "../../errors/errors.js";
import { defineAggregate, type Accumulator, type Application, type Parameter } from "../../ir/definitions.js";
import { constantOf, type Expression } from "../../ir/expression.js";
import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import type { ArrayType, DoubleType } from "../../types/spark-types.js";
import type { NumberKind, SparkType, TimeKind } from "../../types/typing.js";
import { saturatedLong } from "../../values/cast-floats.js";
import { converterOf } from "../../values/cast.js";
import type { Value } from "../../values/value.js";
import { aggregate, type Aggregate } from "../aggregate.js";
import type { Expr, Numeric, OfKind } from "../kinds.js";
import * as p from "../parameters.js";

const DEFAULT_ACCURACY = 10_000;

const fractions: Parameter = {
  ...p.parameter("a number or an array of numbers", (type) => t.isNumeric(type.kind === "array" ? type.element : type)),
  plainType: (_, value) => (Array.isArray(value) ? t.arrayOf(t.DOUBLE) : t.DOUBLE),
  constant: true,
  examples: [0, 0.25, 0.5, 0.9, 1, [0.1, 0.5, 1]],
};

/** Without a second argument, it is the median. */
function fractionsOf({ args }: Application): number | readonly number[] {
  return args.length > 1 ? (constantOf(args[1]) as number | number[]) : 0.5;
}

function outOfRange(message: string): Error {
  return sparkError("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", message);
}

function checkFractions(application: Application): readonly Expression[] {
  const given = fractionsOf(application);
  if ([given].flat().every((each) => typeof each === "number" && each >= 0 && each <= 1)) return application.args;
  throw outOfRange(`A percentile must be a plain number from 0 to 1, but got ${preview(given)}.`);
}

function resultType(application: Application, type: DataType): DataType {
  return t.withNullable(Array.isArray(fractionsOf(application)) ? t.arrayOf(t.withNullable(type, false)) : type, true);
}

/** Spark wants an array that cannot hold null, which a cast would not give. */
function sparkFractions(application: Application): string {
  const given = fractionsOf(application);
  return typeof given === "number" ? `${given}D` : `array(${given.map((each) => `${each}D`).join(", ")})`;
}

function ranking(application: Application, pick: (sorted: Float64Array, fraction: number) => Value): () => Accumulator {
  const given = fractionsOf(application);
  const { type } = application.args[0];
  const toDouble = type.kind === "decimal" ? converterOf(type, t.DOUBLE)! : Number;
  return () => {
    const values: number[] = [];
    return {
      add(value: Value) {
        if (value !== null) values.push(toDouble(value) as number);
      },
      result() {
        if (values.length === 0) return null;
        const sorted = Float64Array.from(values).sort();
        if (typeof given === "number") return pick(sorted, given);
        return given.length === 0 ? null : given.map((fraction) => pick(sorted, fraction));
      },
    };
  };
}

function interpolated(sorted: Float64Array, fraction: number): number {
  const position = (sorted.length - 1) * fraction;
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  if (below === above || sorted[below] === sorted[above]) return sorted[below];
  return (above - position) * sorted[below] + (position - below) * sorted[above];
}

const exact = {
  prepare: checkFractions,
  perRow: 1,
  returns: (application: Application) => resultType(application, t.DOUBLE),
  // Spark's own `median` refuses an ordered window.
  spark: ([value]: readonly string[], application: Application) =>
    `percentile(${value}, ${sparkFractions(application)})`,
  accumulator: (application: Application) => ranking(application, interpolated),
};

const MEDIAN = defineAggregate({ ...exact, name: "median", takes: [p.number] });
const PERCENTILE = defineAggregate({ ...exact, name: "percentile", takes: [p.number, fractions] });

/** Spark's sketch holds doubles, so a value with more digits than a double comes back rounded. */
function restorerOf(type: DataType): (value: number) => Value {
  if (type.kind === "decimal") return converterOf(t.DOUBLE, type, true)!;
  return type.kind === "long" || (t.isTemporal(type) && type.kind !== "date") ? saturatedLong : Number;
}

const PERCENTILE_APPROX = defineAggregate({
  name: "percentileApprox",
  takes: [
    p.parameter("a number, a date or a timestamp", (type) => t.isNumeric(type) || t.isTemporal(type)),
    fractions,
    p.constant(p.int, 1000, DEFAULT_ACCURACY),
  ],
  optional: 1,
  // Spark's sketch places NaN and the two zeros by when they arrive.
  orderSensitive: true,
  perRow: 1,
  prepare(application) {
    const accuracy = constantOf(application.args[2]);
    if (accuracy === undefined || Number(accuracy) > 0) return checkFractions(application);
    throw outOfRange(`The accuracy of percentileApprox must be above 0, but is ${accuracy}.`);
  },
  returns: (application) => resultType(application, application.args[0].type),
  spark: ([value, , accuracy = DEFAULT_ACCURACY], application) =>
    `percentile_approx(${value}, ${sparkFractions(application)}, ${accuracy})`,
  accumulator(application) {
    const restore = restorerOf(application.args[0].type);
    return ranking(application, (sorted, fraction) => {
      const value = restore(sorted[Math.max(Math.ceil(fraction * sorted.length), 1) - 1]);
      if (value !== null || typeof fractionsOf(application) === "number") return value;
      throw unsupported("percentileApprox of a decimal at its type's limit", "Spark puts a null in the array.");
    });
  },
});

/** `T` for one fraction, and an array of `T` for an array of them. */
export type PerFraction<T extends SparkType, P> = P extends number ? T : ArrayType<T>;

/**
 * The middle value, or the mean of the two middle ones.
 * @spark median
 */
export function median<C extends Expr<Numeric>>(column: C): Aggregate<DoubleType, null, C["~reads"]> {
  return aggregate(MEDIAN, [column]);
}

/**
 * The exact percentile for a fraction from 0 to 1, interpolated between values; an array for an array of fractions.
 *
 * @example
 * percentile(users.score, [0.5, 0.9, 0.99])
 * @spark percentile
 */
export function percentile<C extends Expr<Numeric>, P extends number | readonly number[]>(
  column: C,
  fraction: P,
): Aggregate<PerFraction<DoubleType, P>, null, C["~reads"]> {
  return aggregate(PERCENTILE, [column, fraction]);
}

/**
 * One of the values, whose rank is within `1 / accuracy` of a fraction; an array for an array of fractions.
 * The accuracy is 10,000 by default. Filter out NaN first: it has no fixed rank on Spark.
 * @spark percentile_approx
 */
export function percentileApprox<C extends Expr<OfKind<NumberKind | TimeKind>>, P extends number | readonly number[]>(
  column: C,
  fraction: P,
  accuracy?: number,
): Aggregate<PerFraction<C["~type"], P>, null, C["~reads"]> {
  return aggregate(PERCENTILE_APPROX, [column, fraction, accuracy]);
}
