import type { ArrayType } from "../../../types/spark-types.js";
import type { BareType, Each, Nullness, Shape, SparkType } from "../../../types/typing.js";
import type { ArrayExpr, Expr, NullableIf, NullOf, OfKind, ReadsOf } from "../../kinds.js";

/** An array's element type, or a map's value type. */
export type ElementOf<T extends SparkType> = T["~element"];
/** The type of a column as a part of a nested value, where its nullability belongs to the type. */
export type PartOf<V extends Expr> = NullableIf<V["~type"], V["~null"]>;
/** A struct that a function builds. No field may be left out of its input, which keeps it covariant in its fields. */
export interface BuiltStruct<S extends Shape> extends BareType<
  "struct",
  Each<S, "~value">,
  Each<S, "~input">,
  Each<S, "~shape">
> {
  readonly "~fields": S;
}
/** An array column. */
export type AnyArray = Expr<OfKind<"array">>;
/** A map column. */
export type AnyMap = Expr<OfKind<"map">>;
/** An array of `E`, from a subject (`N`, `R`) and further arguments `V`. It is null when any of them is. */
export type ArrayResult<E extends SparkType, N extends Nullness, R extends string, V = never> = ArrayExpr<
  ArrayType<E>,
  N | NullOf<V>,
  never,
  R | ReadsOf<V>
>;
/** Where the elements of an array may be null, if it is a column. */
export type ElementNull<V> = V extends Expr ? ElementOf<V["~type"]>["~null"] : never;
/** An element type that is also null for the reasons `More`. */
export type AlsoNull<E extends SparkType, More extends Nullness> = NullableIf<E["~bare"], E["~null"] | More>;
