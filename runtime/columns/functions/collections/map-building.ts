// Making new maps. A null or repeated key is an error.
import { DoricError } from "../../../errors/errors.js";
import { defineFunction, type Parameter } from "../../../ir/definitions.js";
import { callOf } from "../../../ir/expression.js";
import { childTypes, mapOf, withNullable } from "../../../types/data-type.js";
import type { MapType } from "../../../types/spark-types.js";
import type { SparkType, UnknownType } from "../../../types/typing.js";
import type { Entry, Row } from "../../../values/value.js";
import { argumentsOf, build, call, method, typeMismatch } from "../../call.js";
import { column, defineMethods } from "../../column.js";
import type { Expr, FieldTypes, MapExpr, NullableIf, NullOf, Operand, Plain, ReadsOf, TypeOf } from "../../kinds.js";
import * as p from "../../parameters.js";
import type { Common } from "../../widening.js";
import { entryBuilder, entryCheck, keyType } from "./shared.js";
import type { AlsoNull, AnyArray, AnyMap, ElementNull, ElementOf } from "./typing.js";

/** The map that an array of keys and one of values make. */
export type MapOfArrays<Keys extends SparkType, Values extends SparkType> = MapType<
  ElementOf<Keys>["~bare"],
  ElementOf<Values>
>;
/** The map that structs make. Fields have no order for the compiler, so it knows the usual names, and otherwise nothing. */
export type MapOfEntries<Fields> = Fields extends
  | { key: infer K extends SparkType; value: infer V extends SparkType }
  | { col1: infer K extends SparkType; col2: infer V extends SparkType }
  ? MapType<K["~bare"], V>
  : MapType<UnknownType, UnknownType>;

declare module "../../kinds.js" {
  interface ArrayExpr<T, N, Name, R> {
    /**
     * A map with these keys, and the values of another array of the same length.
     * @spark map_from_arrays
     */
    mapFromArrays<V extends AnyArray>(values: V): Result<MapOfArrays<T, V["~type"]>, N, R, V>;
    /**
     * The same as `mapFromArrays`.
     * @spark map_from_arrays
     */
    toMap<V extends AnyArray>(values: V): Result<MapOfArrays<T, V["~type"]>, N, R, V>;
    /**
     * A map from structs of two fields, the key first. Null if one of the structs is null.
     * @spark map_from_entries
     */
    mapFromEntries<Element extends SparkType>(
      this: Expr<{ "~element": Element & OfKind<"struct"> }>,
    ): MapExpr<MapOfEntries<FieldTypes<Element["~bare"]>>, N | Element["~null"], never, R>;
  }
}

const isKey = (index: number): boolean => index % 2 === 0;
/** A plain key takes the type of the other keys, and a plain value that of the other values. */
const part = (position: number): Parameter => ({
  ...p.anything,
  plainType: (columns) => columns.find((each, index) => each && index % 2 === position)?.type,
});

const MAP = defineFunction({
  name: "map",
  takes: [part(0), part(1)],
  prepare({ args }) {
    const [keys, values] = [true, false].map((wanted) =>
      p.unified(
        "map",
        args.filter((_, index) => isKey(index) === wanted),
      ),
    );
    return keys.flatMap((key, index) => [key, values[index]]);
  },
  handlesNulls: true,
  returns({ args }) {
    const [key, value] = [true, false].map((wanted) =>
      p.commonTypeOf(
        "map",
        args.filter((_, index) => isKey(index) === wanted).map((arg) => arg.type),
      ),
    );
    return mapOf(keyType("map", key), value);
  },
  spark: "map",
  compile({ type }) {
    const checked = entryBuilder(type);
    return (...parts: Row) =>
      checked(parts.flatMap((key, index): Entry[] => (isKey(index) ? [[key, parts[index + 1]]] : [])));
  },
});

const FROM_ARRAYS = defineFunction({
  name: "mapFromArrays",
  takes: [p.array, p.array],
  returns: ({ args: [keys, values] }) => mapOf(keyType("mapFromArrays", p.elementOf(keys)), p.elementOf(values)),
  spark: "map_from_arrays",
  compile({ type }) {
    const checked = entryCheck(type);
    return (keys: Row, values: Row) => {
      if (keys.length !== values.length)
        throw new DoricError(`mapFromArrays got ${keys.length} keys and ${values.length} values.`);
      return checked(keys.map((key, index) => [key, values[index]]));
    };
  },
});

const FROM_ENTRIES = defineFunction({
  name: "mapFromEntries",
  takes: [
    p.parameter(
      "an array of structs with two fields",
      (type) => type.kind === "array" && type.element.kind === "struct" && type.element.fields.length === 2,
    ),
  ],
  returns({ args }) {
    const entry = p.elementOf(args[0]);
    const [key = entry, value = entry] = childTypes(entry);
    return withNullable(mapOf(keyType("mapFromEntries", key), value), entry.nullable);
  },
  spark: "map_from_entries",
  compile({ type }) {
    const checked = entryBuilder(type);
    return (entries: readonly (Entry | null)[]) => (entries.includes(null) ? null : checked(entries as Entry[]));
  },
});

const CONCAT = defineFunction({
  name: "concatMaps",
  skipsAfterNull: "none",
  takes: [p.peer(p.map)],
  rest: p.peer(p.map),
  prepare: ({ args }) => p.unified("concatMaps", args),
  returns: ({ args }) =>
    p.commonTypeOf(
      "concatMaps",
      args.map((arg) => arg.type),
    ),
  spark: "map_concat",
  compile({ type }) {
    const checked = entryBuilder(type);
    return (...maps: (readonly Entry[])[]) => checked(maps.flatMap((entries) => entries));
  },
});

defineMethods("array", {
  mapFromArrays: method(FROM_ARRAYS),
  toMap: method(FROM_ARRAYS),
  mapFromEntries: method(FROM_ENTRIES),
});

/**
 * A map of these entries, each a key and a value.
 *
 * @example
 * map(["score", users.score], ["bonus", 0])
 * @spark map
 */
export function map<
  K extends Expr | Plain,
  V extends Expr | Plain,
  More extends readonly (readonly [Operand<TypeOf<K>>, Operand<TypeOf<V>>])[],
>(
  first: readonly [key: K, value: V],
  ...rest: More
): MapExpr<
  MapType<
    Common<TypeOf<K>, { [I in keyof More]: More[I][0] }>,
    NullableIf<Common<TypeOf<V>, { [I in keyof More]: More[I][1] }>, NullOf<V | More[number][1]>>
  >,
  never,
  never,
  ReadsOf<K | V | More[number][number]>
> {
  const entries: readonly unknown[] = [first, ...rest];
  const parts = entries.flat();
  const made = build(parts, () => {
    if (!entries.every((entry) => Array.isArray(entry) && entry.length === 2))
      throw typeMismatch("map takes entries written [key, value].");
    return callOf(MAP, argumentsOf({ ...MAP, takes: parts.map((_, index) => part(index % 2)) }, parts, undefined));
  });
  return column(made);
}

/**
 * A map from an array of keys and one of values, of the same length.
 * @spark map_from_arrays
 */
export function mapFromArrays<K extends AnyArray, V extends AnyArray>(
  keys: K,
  values: V,
): MapExpr<MapOfArrays<K["~type"], V["~type"]>, NullOf<K | V>, never, ReadsOf<K | V>> {
  return call(FROM_ARRAYS, [keys, values]);
}

/**
 * The entries of several maps, as one. Null if one of them is null.
 * @spark map_concat
 */
export function concatMaps<C extends AnyMap, V extends readonly Operand<C["~type"]>[]>(
  first: C,
  ...rest: V
): MapExpr<
  MapType<C["~type"]["~key"], AlsoNull<ElementOf<C["~type"]>, ElementNull<V[number]>>>,
  NullOf<C | V[number]>,
  never,
  ReadsOf<C | V[number]>
> {
  return call(CONCAT, [first, ...rest]);
}
