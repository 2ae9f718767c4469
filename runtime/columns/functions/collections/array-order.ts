// The order of an array's elements. Every sort is stable.
import { sparkError } from "../../../errors/errors.js";
import { defineFunction, type LambdaValue, type ScalarFunction } from "../../../ir/definitions.js";
import { callOf, type Direction } from "../../../ir/expression.js";
import { childTypes, isOrdered } from "../../../types/data-type.js";
import { displayName } from "../../../types/print.js";
import type { IntegerType } from "../../../types/spark-types.js";
import { comparatorOf, type Comparator } from "../../../values/compare.js";
import type { Row } from "../../../values/value.js";
import { build, call, method, operandOf, typeMismatch } from "../../call.js";
import { column, defineMethods, isCallback, type ColumnObject } from "../../column.js";
import { FIELD, fieldOf, STRUCT } from "../../core/nested-functions.js";
import { SortKeyObject, type NameOrOrder, type SortKey } from "../../core/sort-keys.js";
import * as p from "../../parameters.js";
import type { ElementVariable } from "./array-lambdas.js";
import { TRANSFORM } from "./lambda-functions.js";
import { orderedArray, sameAsSubject } from "./shared.js";
import type { ElementOf } from "./typing.js";

declare module "../../kinds.js" {
  interface ArrayExpr<T, N, Name, R> {
    /**
     * The elements from last to first.
     * @spark reverse
     */
    reverse(): ArrayExpr<T, N, never, R>;
    /**
     * The elements in a random order.
     * @spark shuffle
     */
    shuffle(): ArrayExpr<T, N, never, R>;
    /**
     * Sorts the elements. Nulls are first when ascending, and last when descending.
     * @spark sort_array
     */
    sort(ascending?: boolean): ArrayExpr<T, N, never, R>;
    /**
     * Sorts the elements in ascending order, nulls first.
     * @spark sort_array
     */
    sortAscNullsFirst(): ArrayExpr<T, N, never, R>;
    /**
     * Sorts the elements in ascending order, nulls last.
     * @spark array_sort
     */
    sortAscNullsLast(): ArrayExpr<T, N, never, R>;
    /**
     * Sorts by keys: functions of the element or, for structs, fields by name. Null is the greatest key.
     *
     * @example
     * users.pets.sortBy("name", desc("age"))
     * @spark array_sort
     */
    sortBy<V extends Expr<Ordered> | SortKey<string> = never>(
      ...keys: (NameOrOrder<keyof FieldTypes<ElementOf<T>["~bare"]>> | ((element: ElementVariable<T>) => V))[]
    ): ArrayExpr<T, N, never, R | ReadsOf<V>>;
    /**
     * Sorts with a function that is negative, zero or positive as its first element belongs before, with or after its second.
     * @spark array_sort
     */
    sortWith<V extends Expr<IntegerType>>(
      compare: (a: ElementVariable<T>, b: ElementVariable<T>) => V,
    ): ArrayExpr<T, N, never, R | V["~reads"]>;
  }
}

/** A null is placed by `nullsFirst` alone, whichever way the rest are sorted. */
function directed(compare: Comparator, { descending, nullsFirst }: Direction): Comparator {
  return (a, b) => ((a === null || b === null ? nullsFirst : !descending) ? compare(a, b) : compare(b, a));
}

const rearranging = { returns: sameAsSubject, infallible: true };

const REVERSE = defineFunction({
  ...rearranging,
  name: "array reverse",
  takes: [p.array],
  ignoresCollation: true,
  spark: "reverse",
  evaluate: (items: Row) => items.toReversed(),
});

const SHUFFLE = defineFunction({
  ...rearranging,
  name: "shuffle",
  takes: [p.array],
  volatile: true,
  ignoresCollation: true,
  spark: "shuffle",
  evaluate(items: Row) {
    const shuffled = [...items];
    for (let last = shuffled.length - 1; last > 0; last--) {
      const other = Math.floor(Math.random() * (last + 1));
      [shuffled[last], shuffled[other]] = [shuffled[other], shuffled[last]];
    }
    return shuffled;
  },
});

const SORT = defineFunction({
  ...rearranging,
  name: "sort",
  takes: [orderedArray, p.constant(p.boolean, true, false)],
  optional: 1,
  spark: "sort_array",
  compile({ args }) {
    const compare = comparatorOf(p.elementOf(args[0]));
    return (items: Row, ascending: boolean = true) =>
      items.toSorted(directed(compare, { descending: !ascending, nullsFirst: ascending }));
  },
});

const SORT_NULLS_LAST = defineFunction({
  ...rearranging,
  name: "sortAscNullsLast",
  takes: [orderedArray],
  spark: "array_sort",
  compile({ args }) {
    const compare = directed(comparatorOf(p.elementOf(args[0])), { descending: false, nullsFirst: false });
    return (items: Row) => items.toSorted(compare);
  },
});

const NO_ORDER = "raise_error('[COMPARATOR_RETURNS_NULL] A value does not fit sortWith: its function gave null.')";

const SORT_WITH = defineFunction({
  name: "sortWith",
  takes: [p.array, p.lambdaOf(([items]) => [p.elementOf(items), p.elementOf(items)], p.int)],
  returns: sameAsSubject,
  ignoresCollation: true,
  // Spark's own error for a null order fails in turn if an element is null.
  spark: ([items, order]) => `array_sort(${items}, ${order.replace(" -> ", " -> coalesce(")}, ${NO_ORDER}))`,
  evaluate: (items: Row, compare: LambdaValue) =>
    items.toSorted((a, b) => {
      const order = compare(a, b);
      if (order === null) throw sparkError("COMPARATOR_RETURNS_NULL", "The function given to sortWith gave null.");
      return order as number;
    }),
});

/** Sorts structs whose fields `k0`, `k1`, ... are keys. Its options are their directions. */
const SORT_KEYED: ScalarFunction<readonly Direction[]> = {
  name: "sortBy",
  takes: [p.array],
  prepare({ args, options }) {
    const unordered = childTypes(p.elementOf(args[0]))
      .slice(0, options.length)
      .find((type) => !isOrdered(type));
    if (unordered) throw typeMismatch(`sortBy cannot compare ${displayName(unordered)}.`);
    if (options.length === 0) throw sparkError("WRONG_NUM_ARGS", "sortBy needs at least one key.");
    return args;
  },
  ...rearranging,
  spark([items], { options }) {
    const cases = options.map(({ descending, nullsFirst }, index) => {
      const [a, b, nullOrder, less] = [`a.k${index}`, `b.k${index}`, nullsFirst ? -1 : 1, descending ? 1 : -1];
      return `WHEN NOT (${a} <=> ${b}) THEN CASE WHEN ${a} IS NULL THEN ${nullOrder} WHEN ${b} IS NULL THEN ${-nullOrder} WHEN ${a} < ${b} THEN ${less} ELSE ${-less} END`;
    });
    return `array_sort(${items}, (a, b) -> CASE ${cases.join(" ")} ELSE 0 END)`;
  },
  compile({ args, options }) {
    const types = childTypes(p.elementOf(args[0]));
    const comparators = options.map((direction, index) => directed(comparatorOf(types[index]), direction));
    return (items: readonly Row[]) =>
      items.toSorted((a, b) => comparators.reduce((order, compare, index) => order || compare(a[index], b[index]), 0));
  },
};

/** Each element is paired with its keys first, so that a key is computed once and not for each comparison. */
function sortBy(self: ColumnObject, ...keys: unknown[]): ColumnObject {
  const directions: Direction[] = [];
  const withKeys = (element: ColumnObject): unknown => {
    const values = keys.map((key) => {
      const given = isCallback(key) ? key(element) : key;
      const {
        target,
        descending,
        nullsFirst = descending,
      } = given instanceof SortKeyObject ? given : { target: given, descending: false, nullsFirst: false };
      directions.push({ descending, nullsFirst });
      return typeof target === "string" ? column(build([], () => fieldOf(operandOf(element), target))) : target;
    });
    return call(STRUCT, [...values, element], [...keys.map((_, index) => `k${index}`), "element"]);
  };
  const sorted = call(SORT_KEYED, [call(TRANSFORM, [self, withKeys])], directions);
  return call(TRANSFORM, [sorted, (pair: ColumnObject) => column(callOf(FIELD, [operandOf(pair)], keys.length))]);
}

defineMethods("array", {
  reverse: method(REVERSE),
  shuffle: method(SHUFFLE),
  sort: method(SORT),
  sortAscNullsFirst: (self) => call(SORT, [self]),
  sortAscNullsLast: method(SORT_NULLS_LAST),
  sortBy,
  sortWith: method(SORT_WITH),
});
