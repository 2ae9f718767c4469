import { sparkError, unsupported } from "../../errors/errors.js";
import { callOf } from "../../ir/expression.js";
import { castCannotFail, castExists, castObstacle } from "../../types/cast-rules.js";
import { sameStorage } from "../../types/data-type.js";
import { displayName } from "../../types/print.js";
import { dataTypeOf } from "../../types/type-object.js";
import type { ArrayType, MapType, StructType } from "../../types/spark-types.js";
import type { Kind, Nullable, Shape, SparkType, TimeKind, WholeKind } from "../../types/typing.js";
import { argumentsOf, build } from "../call.js";
import { column, defineMethods, EXPRESSION, type ColumnObject } from "../column.js";
import type { Declared } from "../kinds.js";
import { CAST } from "./cast-function.js";

/** The kinds that each kind can be cast to without failing, besides string. A decimal's room is checked later. */
export interface SafeCasts extends Record<Kind, unknown> {
  boolean: "boolean" | WholeKind | "float" | "double";
  byte: WholeKind | "float" | "double" | "decimal";
  short: "short" | "int" | "long" | "float" | "double" | "decimal";
  int: "int" | "long" | "float" | "double" | "decimal";
  long: "long" | "float" | "double" | "decimal";
  float: "float" | "double";
  double: "double";
  decimal: "float" | "double" | "decimal";
  string: "binary";
  binary: "binary";
  date: TimeKind;
  timestamp: TimeKind;
  timestampNtz: TimeKind;
  array: never;
  map: never;
  struct: never;
  custom: never;
  void: Kind;
  other: never;
}
/** What a column of type `T` can be cast to without failing. */
export type SafeTarget<T extends SparkType> = T extends { storage: infer Stored }
  ? Stored
  : { "~kind": SafeCasts[T["~kind"]] | "string"; values?: never } | { storage: { "~shape": T["~shape"] } };
/** `To`, or the message that the compiler shows. */
export type Safe<T extends SparkType, To> =
  To extends SafeTarget<T> ? To : "this cast can fail: use strictCast or unsafeCast";

/** Null for a cast of floating-point numbers to decimals, which have no NaN. */
export type NoDecimal<From, To> = To extends "decimal" ? (From extends "float" | "double" ? null : never) : never;
/** The type with each of its parts nullable, apart from a map's keys. */
export type Loosened<T extends SparkType> = T["~kind"] extends "array"
  ? ArrayType<LoosenedPart<T["~bare"]["~element"]>>
  : T["~kind"] extends "map"
    ? MapType<T["~bare"]["~key"], LoosenedPart<T["~bare"]["~element"]>>
    : T["~bare"] extends { "~fields": infer S extends Shape }
      ? StructType<{ [K in keyof S]: LoosenedPart<S[K]> }>
      : T;
/** A part of a {@link Loosened} type. */
export type LoosenedPart<T extends SparkType> = Nullable<Loosened<T["~bare"]>>;

declare module "../kinds.js" {
  interface AnyExpr<T, N, Name, R> {
    /**
     * Converts to a type that holds every value of this one, or between a custom type and its storage.
     * @spark cast
     */
    cast<To extends SparkType, From extends SparkType = T>(type: Safe<From, To>): Declared<To, N, never, R>;
    /**
     * Converts to any type that Spark can, and fails on a value that does not fit.
     * As in Spark, NaN and the infinities become a null decimal.
     * @spark cast
     */
    strictCast<To extends SparkType>(type: To): Declared<To, N | NoDecimal<T["~kind"], To["~kind"]>, never, R>;
    /**
     * Converts to any type that Spark can, and gives null for a value that does not fit.
     * In an array, a map or a struct, only that part becomes null.
     * @spark try_cast
     */
    unsafeCast<To extends SparkType>(type: To): Declared<Loosened<To>, null, never, R>;
  }
}

function cast(name: "cast" | "strictCast" | "unsafeCast", self: ColumnObject, target: SparkType): ColumnObject {
  const made = build([self], () => {
    const [from, to] = [self[EXPRESSION].type, dataTypeOf(target)];
    const between = `from ${displayName(from)} to ${displayName(to)}`;
    if (!castExists(from, to))
      throw sparkError("DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION", `There is no cast ${between}.`);
    if (name === "cast" && !(to.codec ? sameStorage(from, to) : castCannotFail(from, to))) {
      throw sparkError("CANNOT_UP_CAST_DATATYPE", `A cast ${between} can fail: use strictCast or unsafeCast.`);
    }
    const obstacle = name !== "cast" && castObstacle(from, to, name === "unsafeCast");
    if (obstacle) throw unsupported(`A cast ${between}`, obstacle);
    const options = { to, lenient: name === "unsafeCast" };
    return callOf(CAST, argumentsOf(CAST, [self], options), options);
  });
  return column(made);
}

defineMethods("any", {
  cast: (self, type: SparkType) => cast("cast", self, type),
  strictCast: (self, type: SparkType) => cast("strictCast", self, type),
  unsafeCast: (self, type: SparkType) => cast("unsafeCast", self, type),
});
