// A row for each element. A generator is a whole item of select or withColumn.
import type { IntegerType } from "../../../types/spark-types.js";
import type { Nullable, SparkType } from "../../../types/typing.js";
import { call } from "../../call.js";
import { defineMethods, type ColumnObject, type Method } from "../../column.js";
import { FIELD, STRUCT } from "../../core/nested-functions.js";
import { generate, type Generated } from "../../generator.js";
import { TRANSFORM_WITH_INDEX } from "./lambda-functions.js";
import { MAP_ENTRIES } from "./map-functions.js";
import type { EntryOf } from "./maps.js";
import type { BuiltStruct, ElementOf } from "./typing.js";

/** An array's element with its index. */
export type Positioned<T extends SparkType> = BuiltStruct<{ pos: IntegerType; value: ElementOf<T> }>;
/** A map's entry with its index. */
export type PositionedEntry<T extends SparkType> = BuiltStruct<{
  pos: IntegerType;
  key: T["~key"];
  value: ElementOf<T>;
}>;

declare module "../../kinds.js" {
  interface ArrayExpr<T, N, Name, R> {
    /**
     * A row for each element; none for a null or empty array.
     * @spark explode
     */
    explode(): Generated<ElementOf<T>, never, R>;
    /**
     * As `explode`, with one null row for a null or empty array.
     * @spark explode_outer
     */
    explodeOuter(): Generated<Nullable<ElementOf<T>>, never, R>;
    /**
     * A row for each element, as a struct of `pos`, from 0, and `value`.
     * @spark posexplode
     */
    posExplode(): Generated<Positioned<T>, never, R>;
    /**
     * As `posExplode`, with one null row for a null or empty array.
     * @spark posexplode_outer
     */
    posExplodeOuter(): Generated<Nullable<Positioned<T>>, never, R>;
  }

  interface MapExpr<T, N, Name, R> {
    /**
     * A row for each entry, as a struct of `key` and `value`; none for a null or empty map.
     * @spark explode
     */
    explode(): Generated<EntryOf<T>, never, R>;
    /**
     * As `explode`, with one null row for a null or empty map.
     * @spark explode_outer
     */
    explodeOuter(): Generated<Nullable<EntryOf<T>>, never, R>;
    /**
     * A row for each entry, as a struct of `pos`, from 0, `key` and `value`.
     * @spark posexplode
     */
    posExplode(): Generated<PositionedEntry<T>, never, R>;
    /**
     * As `posExplode`, with one null row for a null or empty map.
     * @spark posexplode_outer
     */
    posExplodeOuter(): Generated<Nullable<PositionedEntry<T>>, never, R>;
  }
}

type Listing = (self: ColumnObject) => unknown;

function generators(
  elements: Listing,
  withPosition: (element: unknown, index: unknown) => unknown,
): Record<`${"explode" | "posExplode"}${"" | "Outer"}`, Method> {
  const positioned: Listing = (self) => call(TRANSFORM_WITH_INDEX, [elements(self), withPosition]);
  return {
    explode: (self) => generate(elements(self)),
    explodeOuter: (self) => generate(elements(self), { outer: true }),
    posExplode: (self) => generate(positioned(self)),
    posExplodeOuter: (self) => generate(positioned(self), { outer: true }),
  };
}

defineMethods(
  "array",
  generators(
    (self) => self,
    (value, index) => call(STRUCT, [index, value], ["pos", "value"]),
  ),
);
defineMethods(
  "map",
  generators(
    (self) => call(MAP_ENTRIES, [self]),
    (entry, index) => call(STRUCT, [index, call(FIELD, [entry], 0), call(FIELD, [entry], 1)], ["pos", "key", "value"]),
  ),
);
