import type { ArrayType, StructType } from "../../types/spark-types.js";
import { build, call, operandOf } from "../call.js";
import { column, defineMethods, givenName } from "../column.js";
import type { ArrayExpr, Column, Expr, NullableIf, NullOf, Operand, Plain, ReadsOf, Ref, TypeOf } from "../kinds.js";
import type { Common } from "../widening.js";
import { ARRAY, fieldOf, STRUCT } from "./nested-functions.js";

declare module "../kinds.js" {
  interface StructExpr<T, N, Name, R> {
    /**
     * A field by name; null when the struct is. It also reaches a field that a method hides.
     * @spark .
     */
    getChild<K extends keyof FieldTypes<T>>(name: K): Child<FieldTypes<T>, K, N, R>;
  }
}

defineMethods("struct", {
  getChild: (self, name: string) =>
    column(
      build([self], () => fieldOf(operandOf(self), name)),
      name,
    ),
});

/** What an item is called: its own name, or `col1`, `col2` by position. */
export type NameAt<V, Position> = V extends { readonly "~name": infer Name }
  ? [Name] extends [never]
    ? `col${Position & string}`
    : Name extends Ref<infer Own>
      ? Own
      : Name & string
  : `col${Position & string}`;
/** Shifts a tuple so that its keys count from "1". */
export type FromOne<Items extends readonly unknown[]> = [never, ...Items];
/** The type of a struct of these items. */
export type StructOf<Items> = StructType<{
  [K in Exclude<keyof Items, keyof unknown[] | "0"> as NameAt<Items[K], K>]: NullableIf<
    TypeOf<Items[K]>,
    NullOf<Items[K]>
  >;
}>;

/**
 * A struct of the operands. A field takes its column's name, or `col1`, `col2` by position.
 *
 * @example
 * struct(users.id, users.score.plus(1).as("next"))
 * @spark struct
 */
export function struct<const V extends readonly (Expr | Plain)[]>(
  ...fields: V
): Column<StructOf<FromOne<V>>, never, never, ReadsOf<V[number]>> {
  return call(
    STRUCT,
    fields,
    fields.map((field, index) => givenName(field) ?? `col${index + 1}`),
  );
}

/**
 * An array of the operands, in the type that all widen to.
 *
 * @example
 * array(users.score, 0)
 * @spark array
 */
export function array<C extends Expr | Plain, V extends readonly Operand<TypeOf<C>>[]>(
  first: C,
  ...rest: V
): ArrayExpr<ArrayType<NullableIf<Common<TypeOf<C>, V>, NullOf<C | V[number]>>>, never, never, ReadsOf<C | V[number]>>;
export function array(...items: unknown[]): unknown {
  return call(ARRAY, items);
}
