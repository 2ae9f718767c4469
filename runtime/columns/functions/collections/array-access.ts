// Reading from an array.
import { sparkError } from "../../../errors/errors.js";
import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { constantOf } from "../../../ir/expression.js";
import { BOOLEAN, INT, LONG, STRING, withNullable } from "../../../types/data-type.js";
import type { IntegerType, LongType, StringType } from "../../../types/spark-types.js";
import { comparatorOf } from "../../../values/compare.js";
import type { Row, Value } from "../../../values/value.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { orderedArray, orderedElement, sameAsSubject, withElement } from "./shared.js";
import type { ElementOf } from "./typing.js";

declare module "../../kinds.js" {
  interface ArrayExpr<T, N, Name, R> {
    /**
     * The element at an index from 0; null where there is none.
     * @spark get
     */
    getIndex<V extends IntArg>(index: V): Declared<ElementOf<T>, null, never, R | ReadsOf<V>>;
    /**
     * The element at a position from 1, or from the end if negative. Out of range is an error.
     * @spark element_at
     */
    elementAt<V extends IntArg>(position: V): Declared<ElementOf<T>, N | NullOf<V>, never, R | ReadsOf<V>>;
    /**
     * As `elementAt`, but null when out of range. 0 is still an error.
     * @spark try_element_at
     */
    tryElementAt<V extends IntArg>(position: V): Declared<ElementOf<T>, null, never, R | ReadsOf<V>>;
    /**
     * The number of elements.
     * @spark size
     */
    size(): Result<IntegerType, N, R>;
    /**
     * Whether an element equals the value. Null when none does and one is null.
     * @spark array_contains
     */
    contains<V extends Operand<ElementOf<T>["~bare"]>>(value: V): Test<N | ElementOf<T>["~null"], R, V>;
    /**
     * The position of the first equal element, from 1; 0 when there is none.
     * @spark array_position
     */
    positionOf<V extends Operand<ElementOf<T>["~bare"]>>(value: V): Result<LongType, N, R, V>;
    /**
     * Up to `length` elements from a position from 1, or from the end if negative.
     * @spark slice
     */
    slice<V extends [start: IntArg, length: IntArg]>(
      ...range: V
    ): ArrayExpr<T, N | NullOf<V[number]>, never, R | ReadsOf<V[number]>>;
    /**
     * The greatest element; null if there is none.
     * @spark array_max
     */
    max(): Declared<ElementOf<T>, null, never, R>;
    /**
     * The least element; null if there is none.
     * @spark array_min
     */
    min(): Declared<ElementOf<T>, null, never, R>;
    /**
     * Joins an array of strings. Nulls are skipped, unless they are given a text.
     * @spark array_join
     */
    join<V extends [separator: TextArg, nullText?: TextArg]>(
      this: Expr<{ "~element": OfKind<"string"> }>,
      ...texts: V
    ): Result<StringType, N, R, V[number]>;
  }
}

const index = { ...p.int, examples: [0, 1, 2, -1] };

const GET_INDEX = defineFunction({
  name: "getIndex",
  takes: [p.array, index],
  returns: ({ args }) => withNullable(p.elementOf(args[0]), true),
  infallible: true,
  ignoresCollation: true,
  spark: "get",
  evaluate: (items: Row, at: number) => items[at] ?? null,
});

function elementAt(name: string, spark: string, lenient: boolean): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.array, index],
    returns: ({ args }) => (lenient ? withNullable(p.elementOf(args[0]), true) : p.elementOf(args[0])),
    ignoresCollation: true,
    spark([items, position], { args }) {
      // At the lowest int, Spark reads outside the array and its JVM can crash. The next one is out of range too.
      const isSafe = args[1].kind === "literal" && args[1].value !== -(2 ** 31);
      const safe = isSafe
        ? position
        : `transform(array(${position}), e_at -> IF(e_at < -2147483647, -2147483647, e_at))[0]`;
      return `${spark}(${items}, ${safe})`;
    },
    evaluate(items: Row, position: number) {
      if (position === 0)
        throw sparkError("INVALID_INDEX_OF_ZERO", `${name} counts from 1, or from -1 at the end, so 0 is no position.`);
      const found = items.at(position > 0 ? position - 1 : position);
      if (found !== undefined || lenient) return found ?? null;
      throw sparkError(
        "INVALID_ARRAY_INDEX_IN_ELEMENT_AT",
        `An array of ${items.length} has no position ${position}. tryElementAt gives null there.`,
      );
    },
  });
}

const SIZE = defineFunction({
  name: "size",
  takes: [p.parameter("an array or a map", ({ kind }) => kind === "array" || kind === "map")],
  returns: INT,
  infallible: true,
  ignoresCollation: true,
  spark: "size",
  evaluate: (items: Row) => items.length,
  sqlite: ([items]) => `json_array_length(${items})`,
});

const CONTAINS = defineFunction({
  name: "contains",
  takes: [orderedArray, orderedElement],
  prepare: ({ args }) => withElement("contains", args),
  returns: ({ args }) => withNullable(BOOLEAN, p.elementOf(args[0]).nullable),
  infallible: true,
  spark: "array_contains",
  compile({ args }) {
    const compare = comparatorOf(args[1].type);
    return (items: Row, value: Value) =>
      items.some((item) => compare(item, value) === 0) || (items.includes(null) ? null : false);
  },
});

const POSITION_OF = defineFunction({
  name: "positionOf",
  takes: [orderedArray, orderedElement],
  prepare: ({ args }) => withElement("positionOf", args),
  returns: LONG,
  infallible: true,
  spark: "array_position",
  compile({ args }) {
    const compare = comparatorOf(args[1].type);
    return (items: Row, value: Value) => BigInt(items.findIndex((item) => compare(item, value) === 0) + 1);
  },
});

/** Spark's interpreter adds the length to the start in 32 bits and so loses elements, where its compiled code does not. */
const LONGEST_SLICE = 2 ** 30;

const SLICE = defineFunction({
  name: "slice",
  takes: [p.array, index, index],
  returns: sameAsSubject,
  ignoresCollation: true,
  spark([items, start, length], { args }) {
    const safe = Number(constantOf(args[2]) ?? Infinity) <= LONGEST_SLICE;
    return `slice(${items}, ${start}, ${safe ? length : `if(${length} > ${LONGEST_SLICE}, ${LONGEST_SLICE}, ${length})`})`;
  },
  evaluate(items: Row, start: number, length: number) {
    if (start === 0)
      throw sparkError(
        "INVALID_PARAMETER_VALUE.START",
        "slice counts from 1, or from -1 at the end, so it cannot start at 0.",
      );
    if (length < 0) throw sparkError("INVALID_PARAMETER_VALUE.LENGTH", `slice cannot take ${length} elements.`);
    const first = start > 0 ? start - 1 : items.length + start;
    return first < 0 ? [] : items.slice(first, first + length);
  },
});

function extreme(name: "min" | "max"): ScalarFunction {
  return defineFunction({
    name: `array ${name}`,
    takes: [orderedArray],
    returns: ({ args }) => withNullable(p.elementOf(args[0]), true),
    infallible: true,
    spark: `array_${name}`,
    compile({ type }) {
      const [compare, sign] = [comparatorOf(type), name === "min" ? -1 : 1];
      return (items: Row) =>
        items.reduce(
          (best, item) => (item !== null && (best === null || sign * compare(item, best) > 0) ? item : best),
          null,
        );
    },
  });
}

const JOIN = defineFunction({
  name: "join",
  takes: [
    p.parameter(
      "an array of strings",
      (type) => type.kind === "array" && type.element.kind === "string" && !type.element.codec,
    ),
    p.text,
    p.text,
  ],
  optional: 1,
  returns: STRING,
  infallible: true,
  spark: "array_join",
  evaluate: (items: readonly (string | null)[], separator: string, nullText?: string) =>
    items.flatMap((item) => item ?? nullText ?? []).join(separator),
});

defineMethods("array", {
  getIndex: method(GET_INDEX),
  elementAt: method(elementAt("elementAt", "element_at", false)),
  tryElementAt: method(elementAt("tryElementAt", "try_element_at", true)),
  size: method(SIZE),
  contains: method(CONTAINS),
  positionOf: method(POSITION_OF),
  slice: method(SLICE),
  max: method(extreme("max")),
  min: method(extreme("min")),
  join: method(JOIN),
});
defineMethods("map", { size: method(SIZE) });
