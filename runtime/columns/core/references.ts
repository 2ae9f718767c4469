import { DoricError, preview } from "../../errors/errors.js";
import { captureSite } from "../../errors/location.js";
import { reference } from "../../ir/expression.js";
import {
  ArrayType,
  BinaryType,
  BooleanType,
  DateType,
  DoubleType,
  FloatType,
  IntegerType,
  LongType,
  MapType,
  StringType,
  StructType,
  TimestampType,
} from "../../types/spark-types.js";
import type { DecimalType } from "../../types/spark-types.js";
import { dataTypeOf } from "../../types/type-object.js";
import type { Nullness, Shape, SparkType } from "../../types/typing.js";
import { build } from "../call.js";
import { column, columnObject, defineMethods, EXPRESSION, isColumn } from "../column.js";
import type { Column, Declared, Naming, Plain, TypeOf } from "../kinds.js";
import { literalOf } from "../literals.js";

declare module "../kinds.js" {
  interface AnyExpr<T, N, Name, R> {
    /**
     * The same column under a name.
     * @spark AS
     */
    as<As extends string>(name: As): Column<T, N, NoInfer<As>, R>;
    /** Applies a function to this column, so that your own functions chain like methods. */
    pipe<Self, Out>(this: Self, step: (column: Self) => Out): Out;
  }
}

function checkName(name: unknown): string {
  if (typeof name === "string" && name.isWellFormed()) return name;
  throw new DoricError(`A column's name must be text, but got ${preview(name)}.`);
}

defineMethods("any", {
  as: (self, name: string) =>
    columnObject(
      build([self], () => (checkName(name), self[EXPRESSION])),
      name,
      true,
    ),
  pipe: (self, step: (column: unknown) => unknown) => step(self),
});

/** What `col` and its kin give: a named column that any frame accepts at compile time. */
export type NamedColumn<Name extends string, T extends SparkType> = Declared<T, never, NoInfer<Name>, never>;

/**
 * A column by name. It is checked against the frame when a verb uses it.
 * It also matches a nullable column, and with a custom type a plain column of that type's storage.
 *
 * @example
 * frame.filter(col("score", IntegerType).gt(1))
 */
export function col<Name extends string, T extends SparkType>(name: Name, type: T): NamedColumn<Name, T> {
  return column(
    build([], () => reference(checkName(name), dataTypeOf(type), { site: captureSite() })),
    name,
  );
}

/** What `colInt` and its kin are. */
export type ColumnGetter<T extends SparkType> = <Name extends string>(name: Name) => NamedColumn<Name, T>;

function getter<T extends SparkType>(type: T): ColumnGetter<T> {
  return (name) => col(name, type);
}

/** A string column by name. */
export const colString: ColumnGetter<StringType> = getter(StringType);
/** An int column by name. */
export const colInt: ColumnGetter<IntegerType> = getter(IntegerType);
/** A long column by name. */
export const colLong: ColumnGetter<LongType> = getter(LongType);
/** A double column by name. */
export const colDouble: ColumnGetter<DoubleType> = getter(DoubleType);
/** A float column by name. */
export const colFloat: ColumnGetter<FloatType> = getter(FloatType);
/** A boolean column by name. */
export const colBoolean: ColumnGetter<BooleanType> = getter(BooleanType);
/** A date column by name. */
export const colDate: ColumnGetter<DateType> = getter(DateType);
/** A timestamp column by name. */
export const colTimestamp: ColumnGetter<TimestampType> = getter(TimestampType);
/** A binary column by name. */
export const colBinary: ColumnGetter<BinaryType> = getter(BinaryType);
/** A column of int arrays by name. */
export const colArrayInt: ColumnGetter<ArrayType<IntegerType>> = getter(ArrayType(IntegerType));
/** A column of string arrays by name. */
export const colArrayString: ColumnGetter<ArrayType<StringType>> = getter(ArrayType(StringType));

/** An array column by name. */
export function colArray<Name extends string, E extends SparkType>(
  name: Name,
  element: E,
): NamedColumn<Name, ArrayType<E>> {
  return col(name, ArrayType(element));
}

/** A map column by name. */
export function colMap<Name extends string, K extends SparkType, V extends SparkType>(
  name: Name,
  key: K,
  value: V,
): NamedColumn<Name, MapType<K, V>> {
  return col(name, MapType(key, value));
}

/** A column of maps with string keys by name. */
export function colMapString<Name extends string, V extends SparkType>(
  name: Name,
  value: V,
): NamedColumn<Name, MapType<StringType, V>> {
  return colMap(name, StringType, value);
}

/** A struct column by name. */
export function colStruct<Name extends string, S extends Shape>(
  name: Name,
  fields: S,
): NamedColumn<Name, StructType<S>> {
  return col(name, StructType(fields));
}

/**
 * A constant. A whole number in 32 bits is an int, any other number a double, and a `bigint` a long.
 *
 * @example
 * users.score.times(lit(1.5))
 */
export function lit<V extends Plain>(value: V): Column<TypeOf<V>, never, never, never>;
/**
 * A constant of a given type, which may be null or of a custom type.
 *
 * @example
 * lit("2024-02-29", DateType)
 */
export function lit<T extends SparkType, V extends T["~input"] | null>(
  value: V,
  type: T,
): Declared<T, Extract<V, null>, never, never>;
export function lit(value: unknown, type?: SparkType): unknown {
  const made = build([], () => {
    if (isColumn(value)) throw new DoricError("lit takes a plain value, and this is already a column.");
    return type === undefined ? literalOf(value) : literalOf(value, dataTypeOf(type));
  });
  return column(made);
}

/** Stands for whatever fields a column reads. It is the one place where the compiler's check is turned off. */
export type AnyFields = ReturnType<JSON["parse"]>;

/** Any column of type `T`; `ColumnOf<Nullable<T>>` admits null. Run time checks that the frame has it. */
export type ColumnOf<T extends SparkType> = Declared<T, Extract<Nullness, string>, Naming, AnyFields>;
/** Any boolean column that is not null. */
export type BooleanColumn = ColumnOf<BooleanType>;
/** Any int column that is not null. */
export type IntegerColumn = ColumnOf<IntegerType>;
/** Any long column that is not null. */
export type LongColumn = ColumnOf<LongType>;
/** Any float column that is not null. */
export type FloatColumn = ColumnOf<FloatType>;
/** Any double column that is not null. */
export type DoubleColumn = ColumnOf<DoubleType>;
/** Any decimal column that is not null. */
export type DecimalColumn = ColumnOf<DecimalType>;
/** Any string column that is not null. */
export type StringColumn = ColumnOf<StringType>;
/** Any binary column that is not null. */
export type BinaryColumn = ColumnOf<BinaryType>;
/** Any date column that is not null. */
export type DateColumn = ColumnOf<DateType>;
/** Any timestamp column that is not null. */
export type TimestampColumn = ColumnOf<TimestampType>;
