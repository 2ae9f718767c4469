// Reading from a map, and the functions of a map that take a function.
import { defineFunction, type LambdaValue, type Parameter } from "../../../ir/definitions.js";
import type { Expression } from "../../../ir/expression.js";
import { arrayOf, BOOLEAN, mapOf, withNullable } from "../../../types/data-type.js";
import type { IntegerType, MapType } from "../../../types/spark-types.js";
import type { SparkType } from "../../../types/typing.js";
import { comparatorOf, identityOf } from "../../../values/compare.js";
import type { Entry, Value } from "../../../values/value.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import { castTo } from "../../core/cast-function.js";
import type { LambdaVariable } from "../../kinds.js";
import * as p from "../../parameters.js";
import type { ElementVariable, Padded, Predicate } from "./array-lambdas.js";
import { MAP_ENTRIES } from "./map-functions.js";
import { entryCheck, keyType, sameAsSubject } from "./shared.js";
import type { AnyMap, ArrayResult, BuiltStruct, ElementOf, PartOf } from "./typing.js";

/** A map's entry, as a struct. */
export type EntryOf<T extends SparkType> = BuiltStruct<{ key: T["~key"]; value: ElementOf<T> }>;
/** The variable for a key of `T`. */
export type KeyVariable<T extends SparkType> = LambdaVariable<T["~key"]>;

declare module "../../kinds.js" {
  interface MapExpr<T, N, Name, R> {
    /**
     * The value of a key; null when the map does not have it.
     * @spark m[k]
     */
    get<V extends Operand<T["~key"]>>(key: V): Declared<ElementOf<T>, null, never, R | ReadsOf<V>>;
    /**
     * The same as `get`.
     * @spark element_at
     */
    elementAt<V extends Operand<T["~key"]>>(key: V): Declared<ElementOf<T>, null, never, R | ReadsOf<V>>;
    /**
     * Whether the map has a key.
     * @spark map_contains_key
     */
    containsKey<V extends Operand<T["~key"]>>(key: V): Test<N, R, V>;
    /**
     * The keys, in the map's order.
     * @spark map_keys
     */
    keys(): ArrayResult<T["~key"], N, R>;
    /**
     * The values, in the map's order.
     * @spark map_values
     */
    values(): ArrayResult<ElementOf<T>, N, R>;
    /**
     * The number of entries.
     * @spark size
     */
    size(): Result<IntegerType, N, R>;
    /**
     * The entries, as structs of `key` and `value`.
     * @spark map_entries
     */
    mapEntries(): ArrayResult<EntryOf<T>, N, R>;
    /**
     * The same as `mapEntries`.
     * @spark map_entries
     */
    toArray(): ArrayResult<EntryOf<T>, N, R>;
    /**
     * The entries for which a test is true.
     * @spark map_filter
     */
    filter<V extends Predicate>(
      keep: (key: KeyVariable<T>, value: ElementVariable<T>) => V,
    ): MapExpr<T, N, never, R | V["~reads"]>;
    /**
     * Gives each entry a new key. A null or repeated key is an error.
     * @spark transform_keys
     */
    transformKeys<V extends Expr>(
      change: (key: KeyVariable<T>, value: ElementVariable<T>) => V,
    ): MapExpr<MapType<V["~type"], ElementOf<T>>, N, never, R | V["~reads"]>;
    /**
     * Gives each entry a new value.
     * @spark transform_values
     */
    transformValues<V extends Expr>(
      change: (key: KeyVariable<T>, value: ElementVariable<T>) => V,
    ): MapExpr<MapType<T["~key"], PartOf<V>>, N, never, R | V["~reads"]>;
    /**
     * Combines two maps over the keys of both. A value that one map lacks is null.
     * @spark map_zip_with
     */
    zipWith<Other extends AnyMap & Expr<{ "~key": Like<T["~key"]> }>, V extends Expr>(
      other: Other,
      combine: (key: KeyVariable<T>, a: Padded<T>, b: Padded<Other["~type"]>) => V,
    ): MapExpr<MapType<T["~key"], PartOf<V>>, N | Other["~null"], never, R | Other["~reads"] | V["~reads"]>;
  }
}

type Entries = readonly Entry[];

const key: Parameter = { ...p.ordered, plainType: ([map]) => map && p.mapTypeOf(map).key };
const ofEntries = (body?: Parameter): Parameter =>
  p.lambdaOf(([map]) => [p.mapTypeOf(map).key, p.mapTypeOf(map).value], body);
const moving = { infallible: true, ignoresCollation: true };

const lookup = {
  takes: [p.map, key],
  infallible: true,
  prepare({ args: [map, sought] }: { args: readonly Expression[] }): Expression[] {
    const { key, value } = p.mapTypeOf(map);
    const common = p.commonTypeOf("A map's lookup", [key, sought.type]);
    return [castTo(map, mapOf(common, value)), castTo(sought, common)];
  },
};

function finder(sought: Expression): (entries: Entries, key: Value) => Entry | undefined {
  const compare = comparatorOf(sought.type);
  return (entries, key) => entries.find(([each]) => compare(each, key) === 0);
}

const GET = defineFunction({
  ...lookup,
  name: "get",
  returns: ({ args }) => withNullable(p.mapTypeOf(args[0]).value, true),
  spark: "element_at",
  compile({ args }) {
    const find = finder(args[1]);
    return (entries: Entries, key: Value) => find(entries, key)?.[1] ?? null;
  },
});

const CONTAINS_KEY = defineFunction({
  ...lookup,
  name: "containsKey",
  returns: BOOLEAN,
  spark: "map_contains_key",
  compile({ args }) {
    const find = finder(args[1]);
    return (entries: Entries, key: Value) => find(entries, key) !== undefined;
  },
});

const [KEYS, VALUES] = (["key", "value"] as const).map((part, position) =>
  defineFunction({
    ...moving,
    name: `${part}s`,
    takes: [p.map],
    returns: ({ args }) => arrayOf(p.mapTypeOf(args[0])[part]),
    spark: `map_${part}s`,
    evaluate: (entries: Entries) => entries.map((entry) => entry[position]),
  }),
);

const FILTER = defineFunction({
  ...moving,
  name: "map filter",
  takes: [p.map, ofEntries(p.boolean)],
  returns: sameAsSubject,
  spark: "map_filter",
  evaluate: (entries: Entries, keep: LambdaValue) => entries.filter(([key, value]) => keep(key, value)),
});

const TRANSFORM_KEYS = defineFunction({
  name: "transformKeys",
  takes: [p.map, ofEntries()],
  returns: ({ args: [map, change] }) => mapOf(keyType("transformKeys", change.type), p.mapTypeOf(map).value),
  spark: "transform_keys",
  compile({ type }) {
    const checked = entryCheck(type);
    return (entries: Entries, change: LambdaValue) =>
      checked(entries.map(([key, value]) => [change(key, value), value]));
  },
});

const TRANSFORM_VALUES = defineFunction({
  ...moving,
  name: "transformValues",
  takes: [p.map, ofEntries()],
  returns: ({ args: [map, change] }) => mapOf(p.mapTypeOf(map).key, change.type),
  spark: "transform_values",
  evaluate: (entries: Entries, change: LambdaValue) => entries.map(([key, value]) => [key, change(key, value)]),
});

const sharedKey = (maps: readonly Expression[]) =>
  p.commonTypeOf(
    "zipWith",
    maps.slice(0, 2).map((map) => p.mapTypeOf(map).key),
  );

const ZIP_WITH = defineFunction({
  name: "map zipWith",
  takes: [
    p.map,
    p.map,
    p.lambdaOf((maps) => [sharedKey(maps), ...maps.map((map) => withNullable(p.mapTypeOf(map).value, true))]),
  ],
  prepare: ({ args }) =>
    args.map((arg, index) => (index < 2 ? castTo(arg, mapOf(sharedKey(args), p.mapTypeOf(arg).value)) : arg)),
  returns: ({ args }) => mapOf(sharedKey(args), args[2].type),
  infallible: true,
  spark: "map_zip_with",
  evaluate(a: Entries, b: Entries, combine: LambdaValue) {
    const merged = new Map(a.map(([key, value]): [unknown, Value[]] => [identityOf(key), [key, value, null]]));
    for (const [key, value] of b)
      merged.set(identityOf(key), (merged.get(identityOf(key)) ?? [key, null, null]).with(2, value));
    return [...merged.values()].map((values) => [values[0] === 0 ? 0 : values[0], combine(...values)]);
  },
});

defineMethods("map", {
  get: method(GET),
  elementAt: method(GET),
  containsKey: method(CONTAINS_KEY),
  keys: method(KEYS),
  values: method(VALUES),
  mapEntries: method(MAP_ENTRIES),
  toArray: method(MAP_ENTRIES),
  filter: method(FILTER),
  transformKeys: method(TRANSFORM_KEYS),
  transformValues: method(TRANSFORM_VALUES),
  zipWith: method(ZIP_WITH),
});
