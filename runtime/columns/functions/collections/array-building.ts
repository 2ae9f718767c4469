// Making new arrays.
import { DoricError } from "../../../errors/errors.js";
import { defineFunction } from "../../../ir/definitions.js";
import { arrayOf, structOf, withNullable } from "../../../types/data-type.js";
import { ddlOf } from "../../../types/print.js";
import type { StructType } from "../../../types/spark-types.js";
import type { Nullable, SparkType } from "../../../types/typing.js";
import type { Row, Value } from "../../../values/value.js";
import { call, method } from "../../call.js";
import { defineMethods, givenName } from "../../column.js";
import type { Expr, Operand, Ref } from "../../kinds.js";
import * as p from "../../parameters.js";
import type { Wider } from "../../widening.js";
import { checkLength, element, withElement } from "./shared.js";
import type { AlsoNull, AnyArray, ArrayResult, ElementNull, ElementOf } from "./typing.js";

/** What `zip` calls an array's field: its own name, or its position from 0. */
export type ZipName<V, Position> = V extends { readonly "~name": infer Name }
  ? [Name] extends [never]
    ? Position & string
    : Name extends Ref<infer Own>
      ? Own
      : Name & string
  : never;
/** The element of `zip`. */
export type Zipped<Arrays> = StructType<{
  [K in Exclude<keyof Arrays, keyof unknown[]> as ZipName<Arrays[K], K>]: Arrays[K] extends Expr<
    infer T extends SparkType
  >
    ? Nullable<ElementOf<T>["~bare"]>
    : never;
}>;

declare module "../../kinds.js" {
  interface AnyExpr<T, N, Name, R> {
    /**
     * An array that holds this value `count` times.
     * @spark array_repeat
     */
    repeatArray<V extends IntArg>(count: V): ArrayResult<NullableIf<T, N>, never, R, V>;
  }

  interface WholeExpr<T, N, Name, R> {
    /**
     * The numbers from this one to `stop`, which is included. The step is 1 or -1 unless it is given.
     * @spark sequence
     */
    sequence<V extends [stop: T["~input"] | Expr<Whole>, step?: T["~input"] | Expr<Whole>]>(
      ...range: V
    ): ArrayResult<Wider<Wider<T, V[0]>, V[1]>, N, R, V[number]>;
  }

  interface ArrayExpr<T, N, Name, R> {
    /**
     * The array with one more element, which may be null, at its end.
     * @spark array_append
     */
    append<V extends Fitting<ElementOf<T>>>(
      value: V,
    ): ArrayResult<AlsoNull<ElementOf<T>, NullOf<V>>, N, R | ReadsOf<V>>;
    /**
     * The elements of an array's arrays, as one. Null if one of them is null.
     * @spark flatten
     */
    flatten(this: Expr<{ "~element": OfKind<"array"> }>): Declared<ElementOf<T>, N, never, R>;
    /**
     * A struct for each position, with a field for each array, named after its column or its place from 0.
     * A shorter array is padded with nulls.
     * @spark arrays_zip
     */
    zip<Self extends AnyArray, const V extends readonly [AnyArray, ...AnyArray[]]>(
      this: Self,
      ...others: V
    ): ArrayResult<Zipped<[Self, ...V]>, N, R, V[number]>;
  }
}

const REPEAT = defineFunction({
  name: "repeatArray",
  skipsAfterNull: 1,
  takes: [p.anything, { ...p.int, examples: [0, 1, 3, -1] }],
  handlesNulls: true,
  ignoresCollation: true,
  returns: ({ args: [value, count] }) => withNullable(arrayOf(value.type), count.type.nullable),
  spark: "array_repeat",
  evaluate: (value: Value, count: number | null) =>
    count === null ? null : Array<Value>(checkLength("repeatArray", Math.max(count, 0))).fill(value),
});

const bound = { ...p.peer(p.whole), examples: [1, 2, 5, -1] };

const SEQUENCE = defineFunction({
  name: "sequence",
  takes: [bound, bound, bound],
  optional: 1,
  prepare: ({ args }) => p.unified("sequence", args),
  returns: ({ args }) => arrayOf(withNullable(args[0].type, false)),
  spark: "sequence",
  evaluate(from: number | bigint, to: number | bigint, by: number | bigint = from <= to ? 1 : -1) {
    const [start, distance, step] = [BigInt(from), BigInt(to) - BigInt(from), BigInt(by)];
    if (distance !== 0n && distance * step <= 0n)
      throw new DoricError(`A sequence cannot get from ${from} to ${to} in steps of ${by}.`);
    const length = checkLength("sequence", distance === 0n ? 1 : distance / step + 1n);
    const typed = typeof from === "bigint" ? BigInt : Number;
    return Array.from({ length }, (_, index) => typed(start + step * BigInt(index)));
  },
});

const APPEND = defineFunction({
  name: "append",
  skipsAfterNull: 0,
  takes: [p.array, element],
  prepare: ({ args }) => withElement("append", args),
  handlesNulls: true,
  infallible: true,
  ignoresCollation: true,
  returns: ({ args: [items, value] }) =>
    withNullable(arrayOf(p.commonTypeOf("append", [p.elementOf(items), value.type])), items.type.nullable),
  spark: "array_append",
  evaluate: (items: Row | null, value: Value) => items && [...items, value],
});

const FLATTEN = defineFunction({
  name: "flatten",
  takes: [
    p.parameter(
      "an array of arrays",
      (type) => type.kind === "array" && type.element.kind === "array" && !type.element.codec,
    ),
  ],
  returns: ({ args }) => p.elementOf(args[0]),
  infallible: true,
  ignoresCollation: true,
  spark: "flatten",
  evaluate: (lists: readonly (Row | null)[]) => (lists.includes(null) ? null : lists.flatMap((list) => list!)),
});

const CONCAT = defineFunction({
  name: "concatArrays",
  takes: [p.peer(p.array)],
  rest: p.peer(p.array),
  prepare: ({ args }) => p.unified("concatArrays", args),
  returns: ({ args }) =>
    p.commonTypeOf(
      "concatArrays",
      args.map((arg) => arg.type),
    ),
  infallible: true,
  ignoresCollation: true,
  spark: "concat",
  evaluate: (...lists: Row[]) => lists.flatMap((list) => list),
});

/** Its options are the fields' names. */
const ZIP = defineFunction<readonly (string | undefined)[]>({
  name: "zip",
  skipsAfterNull: "none",
  takes: [p.array, p.array],
  rest: p.array,
  returns: ({ args, options }) =>
    arrayOf(
      structOf(
        args.map((arg, index) => ({
          name: options[index] ?? String(index),
          type: withNullable(p.elementOf(arg), true),
        })),
      ),
    ),
  infallible: true,
  ignoresCollation: true,
  spark: (lists, { type }) => `CAST(arrays_zip(${lists.join(", ")}) AS ${ddlOf(type)})`,
  evaluate: (...lists: Row[]) =>
    Array.from({ length: Math.max(...lists.map((list) => list.length)) }, (_, index) =>
      lists.map((list) => list[index] ?? null),
    ),
  exampleOptions: [[], ["a", "b"]],
});

defineMethods("any", { repeatArray: method(REPEAT) });
defineMethods("whole", { sequence: method(SEQUENCE) });
defineMethods("array", {
  append: method(APPEND),
  flatten: method(FLATTEN),
  zip: (...lists: unknown[]) => call(ZIP, lists, lists.map(givenName)),
});

/**
 * The elements of several arrays, as one. Null if one of them is null.
 * @spark concat
 */
export function concatArrays<C extends AnyArray, V extends readonly Operand<C["~type"]>[]>(
  first: C,
  ...rest: V
): ArrayResult<AlsoNull<ElementOf<C["~type"]>, ElementNull<V[number]>>, never, never, C | V[number]> {
  return call(CONCAT, [first, ...rest]);
}
