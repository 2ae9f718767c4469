// Spark's widening rules, for the compiler. `types/widening.ts` has them for run time.
import type {
  ByteType,
  DecimalType,
  DoubleType,
  FloatType,
  IntegerType,
  LongType,
  ShortType,
  TimestampNTZType,
  TimestampType,
} from "../types/spark-types.js";
import type { NumberKind, SparkType, TimeKind, WholeKind } from "../types/typing.js";
import type { Expr } from "./kinds.js";

/** A row of the widening table: the result against each other kind of number. */
export interface Against<Byte, Short, Int, Long, Float, Decimal> {
  byte: Byte;
  short: Short;
  int: Int;
  long: Long;
  float: Float;
  double: DoubleType;
  decimal: Decimal;
}
/** A row that gives `T` against every whole number. */
export type Always<T> = Against<T, T, T, T, DoubleType, DecimalType>;
/** The type that two kinds of number widen to. */
export interface Widening {
  byte: Against<ByteType, ShortType, IntegerType, LongType, DoubleType, DecimalType>;
  short: Against<ShortType, ShortType, IntegerType, LongType, DoubleType, DecimalType>;
  int: Against<IntegerType, IntegerType, IntegerType, LongType, DoubleType, DecimalType>;
  long: Always<LongType>;
  float: Against<DoubleType, DoubleType, DoubleType, DoubleType, FloatType, DoubleType>;
  double: Record<NumberKind, DoubleType>;
  decimal: Always<DecimalType>;
}
/** The kind of a numeric type. */
export type KindOf<T extends SparkType> = T["~kind"] & NumberKind;
/** The type that a number of type `T` and an operand `V` widen to. */
export type Wider<T extends SparkType, V> = Widening[KindOf<T>][KindOf<V extends Expr ? V["~type"] : T>];
/** The type of a quotient or a mean. */
export type Quotient<T extends SparkType> = Always<DoubleType>[KindOf<T>];
/** The type of a sum. */
export type Total<T extends SparkType> = Always<LongType>[KindOf<T>];

/** The type that `T` and one more operand widen to. */
export type CommonPair<T extends SparkType, V> = V extends Expr
  ? T["~kind"] extends NumberKind
    ? Wider<T, V>
    : T["~kind"] extends TimeKind
      ? "timestamp" extends T["~kind"] | V["~type"]["~kind"]
        ? TimestampType
        : "timestampNtz" extends V["~type"]["~kind"]
          ? TimestampNTZType
          : T
      : V["~type"]["~value"] extends T["~value"]
        ? T
        : T["~value"] extends V["~type"]["~value"]
          ? V["~type"]
          : T | V["~type"]
  : T;
/** The members of a union of types that need not widen to meet any of the others. */
export type Unwidened<T extends SparkType, All extends SparkType = T> = T extends unknown
  ? CommonPair<T, ColumnsOf<All>>["~kind"] extends T["~kind"]
    ? T
    : never
  : never;
/** A column for each member of a union of types. */
export type ColumnsOf<T> = T extends unknown ? Expr<T> : never;
/** The type that all the members of a union of types widen to. Only a float beside other numbers leaves none. */
export type Widest<T extends SparkType> = [Unwidened<T>] extends [never] ? DoubleType : Unwidened<T>;
/** The type that `T` and a list of operands widen to. */
export type Common<T extends SparkType, Rest> = Rest extends readonly [infer V, ...infer More]
  ? Common<CommonPair<T, V>, More>
  : Rest extends readonly []
    ? T
    : CommonPair<T, (Rest & readonly unknown[])[number]>;

/** Refuses a fractional literal beside a whole-number column. */
export type Exact<T extends SparkType, V> = V extends number
  ? [T["~kind"], `${V}`] extends [WholeKind, `${string}.${string}`]
    ? `${V} is not a whole number: write lit(${V})`
    : V
  : V;
