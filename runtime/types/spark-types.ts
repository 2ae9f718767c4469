import { DoricError, preview } from "../errors/errors.js";
import * as t from "./data-type.js";
import { parseDataType } from "./ddl.js";
import { dataTypeOf, fieldsOf, sparkTypeOf } from "./type-object.js";
import type {
  BareType,
  CustomType,
  Each,
  InputOf,
  Nullable,
  OtherType,
  Shape,
  SparkType,
  UnknownType,
} from "./typing.js";

/** `true` or `false`. */
export interface BooleanType extends BareType<"boolean", boolean> {}
export const BooleanType: BooleanType = sparkTypeOf(t.BOOLEAN);

/** An 8-bit integer, as a `number`. */
export interface ByteType extends BareType<"byte", number> {}
export const ByteType: ByteType = sparkTypeOf(t.BYTE);

/** A 16-bit integer, as a `number`. */
export interface ShortType extends BareType<"short", number> {}
export const ShortType: ShortType = sparkTypeOf(t.SHORT);

/** A 32-bit integer, as a `number`. */
export interface IntegerType extends BareType<"int", number> {}
export const IntegerType: IntegerType = sparkTypeOf(t.INT);

/** A 64-bit integer, as a `bigint`. A safe-integer `number` is accepted as input. */
export interface LongType extends BareType<"long", bigint, bigint | number> {}
export const LongType: LongType = sparkTypeOf(t.LONG);

/** A 32-bit floating-point number. */
export interface FloatType extends BareType<"float", number> {}
export const FloatType: FloatType = sparkTypeOf(t.FLOAT);

/** A 64-bit floating-point number. NaN, the infinities and -0 survive. */
export interface DoubleType extends BareType<"double", number> {}
export const DoubleType: DoubleType = sparkTypeOf(t.DOUBLE);

/** An exact number, as a string such as `"19.99"`. */
export interface DecimalType extends BareType<"decimal", string> {}
/** An exact number of up to 38 digits, `scale` of them after the point. Its value is a string such as `"19.99"`. */
export function DecimalType(precision: number, scale: number): DecimalType {
  return sparkTypeOf(t.decimalOf(precision, scale));
}

/** Unicode text. */
export interface StringType<V extends string = string> extends BareType<"string", V> {
  /**
   * A string that must be one of these, checked on write and on collect.
   *
   * @example
   * const StateType = StringType.oneOf("single", "married");
   */
  oneOf<const Values extends readonly string[]>(...values: Values): EnumType<Values[number]>;
}
export const StringType: StringType = sparkTypeOf(t.STRING);

/** A string out of a fixed list. */
export interface EnumType<V extends string> extends StringType<V> {
  /** The strings that are allowed. */
  readonly values: readonly V[];
}

/** Bytes, as a `Uint8Array`. */
export interface BinaryType extends BareType<"binary", Uint8Array> {}
export const BinaryType: BinaryType = sparkTypeOf(t.BINARY);

/** A calendar day, as `"YYYY-MM-DD"`. */
export interface DateType extends BareType<"date", string> {}
export const DateType: DateType = sparkTypeOf(t.DATE);

/** An instant, as a `Date`. It is stored in microseconds; `TimestampMicrosType` shows all six digits. */
export interface TimestampType extends BareType<"timestamp", Date> {}
export const TimestampType: TimestampType = sparkTypeOf(t.TIMESTAMP);

/** A date and time without a zone, as `"YYYY-MM-DDTHH:MM:SS.ffffff"`. Shorter forms are accepted as input. */
export interface TimestampNTZType extends BareType<"timestampNtz", string> {}
export const TimestampNTZType: TimestampNTZType = sparkTypeOf(t.TIMESTAMP_NTZ);

/** The type whose only value is null. */
export interface NullType extends BareType<"void", null> {}
export const NullType: NullType = sparkTypeOf(t.VOID);

/** Spark's semi-structured value, as JSON text. */
export interface VariantType extends OtherType<"variant", string> {}
export const VariantType: VariantType = sparkTypeOf(t.VARIANT);

/** An interval of years and months, as a number of months. */
export interface YearMonthIntervalType extends OtherType<"yearMonthInterval", number> {}
export const YearMonthIntervalType: YearMonthIntervalType = sparkTypeOf(parseDataType("interval year to month"));

/** An interval of days and smaller units, in microseconds. */
export interface DayTimeIntervalType extends OtherType<"dayTimeInterval", bigint> {}
export const DayTimeIntervalType: DayTimeIntervalType = sparkTypeOf(parseDataType("interval day to second"));

/** Spark's older interval, which mixes months, days and microseconds. */
export interface CalendarIntervalType extends OtherType<
  "calendarInterval",
  { months: number; days: number; microseconds: bigint }
> {}
export const CalendarIntervalType: CalendarIntervalType = sparkTypeOf(t.CALENDAR_INTERVAL);

/** A list, as an array. */
export interface ArrayType<E extends SparkType> extends BareType<
  "array",
  E["~value"][],
  readonly E["~input"][],
  [E["~shape"]]
> {
  readonly "~element": E;
}
/** A list. Write `ArrayType(nullable(T))` to allow null elements. */
export function ArrayType<E extends SparkType>(element: E): ArrayType<E> {
  return sparkTypeOf(t.withinDepth(t.arrayOf(dataTypeOf(element))));
}

/** Keys with values, as a `Map`. */
export interface MapType<K extends SparkType, V extends SparkType> extends BareType<
  "map",
  Map<K["~value"], V["~value"]>,
  ReadonlyMap<K["~input"], V["~input"]>,
  [K["~shape"], V["~shape"]]
> {
  readonly "~key": K;
  readonly "~element": V;
}
/** Keys with values, as a `Map`. A key is never null. */
export function MapType<K extends SparkType, V extends SparkType>(key: K, value: V): MapType<K, V> {
  return sparkTypeOf(t.withinDepth(t.mapOf(dataTypeOf(key), dataTypeOf(value))));
}

/** Named fields, as a plain object. */
export interface StructType<S extends Shape> extends BareType<
  "struct",
  Each<S, "~value">,
  InputOf<S>,
  Each<S, "~shape">
> {
  readonly "~fields": S;
  /** The text that Spark's `printSchema()` prints. */
  treeString(): string;
}
/** Named fields, as a plain object. */
export function StructType<S extends Shape>(fields: S): StructType<S> {
  return sparkTypeOf(t.withinDepth(t.structOf(fieldsOf(fields))));
}

/** A value of type `V`, stored as JSON text. */
export type JsonType<V> = CustomType<"Json", StringType, V>;
/** A value stored as JSON text. Nothing checks it against `V` at run time. */
export function JsonType<V = unknown>(): JsonType<V> {
  return StringType.customType<"Json", V>("Json", { decode: (text): V => JSON.parse(text), encode: jsonText });
}

/** `JSON.stringify` would turn these into null or `{}` without a word. */
function jsonText(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) => {
    const lost = typeof item === "number" ? !Number.isFinite(item) : item instanceof Map || item instanceof Set;
    if (lost || typeof item === "function") throw new DoricError(`JSON cannot hold ${String(item)}`);
    return item;
  });
}

/** The same type, or null. A nullable field may be left out of an input row. */
export function nullable<T extends SparkType>(type: T): Nullable<T> {
  return sparkTypeOf(t.withNullable(dataTypeOf(type), true));
}

/**
 * Reads a type from Spark's DDL. Its nested parts are nullable, as in Spark.
 *
 * @example
 * parseType("array<struct<a:int>>")
 */
export function parseType(ddl: string): UnknownType {
  if (typeof ddl !== "string") throw new DoricError(`parseType takes text, but got ${preview(ddl)}.`);
  return sparkTypeOf(parseDataType(ddl));
}
