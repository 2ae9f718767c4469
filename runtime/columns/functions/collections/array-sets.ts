// Arrays as sets. Each keeps the first of equal elements, in order.
import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { arrayOf, BOOLEAN, withNullable } from "../../../types/data-type.js";
import { comparatorOf } from "../../../values/compare.js";
import type { Row, Value } from "../../../values/value.js";
import { call, method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { orderedArray, orderedElement, sameAsSubject, setIdentity, withElement } from "./shared.js";
import type { AlsoNull, ArrayResult, ElementNull, ElementOf } from "./typing.js";

declare module "../../kinds.js" {
  interface ArrayExpr<T, N, Name, R> {
    /**
     * The elements without repeats.
     * @spark array_distinct
     */
    distinct(): ArrayExpr<T, N, never, R>;
    /**
     * The elements that do not equal the value.
     * @spark array_remove
     */
    remove<V extends Fitting<ElementOf<T>["~bare"]>>(value: V): ArrayExpr<T, N | NullOf<V>, never, R | ReadsOf<V>>;
    /**
     * The distinct elements that another array does not have.
     * @spark array_except
     */
    except<V extends Operand<T>>(other: V): ArrayExpr<T, N | NullOf<V>, never, R | ReadsOf<V>>;
    /**
     * The distinct elements that another array has too.
     * @spark array_intersect
     */
    intersect<V extends Operand<T>>(other: V): ArrayExpr<T, N | NullOf<V>, never, R | ReadsOf<V>>;
    /**
     * The distinct elements of this array and others.
     * @spark array_union
     */
    union<V extends readonly [Operand<T>, ...Operand<T>[]]>(
      ...others: V
    ): ArrayResult<AlsoNull<ElementOf<T>, ElementNull<V[number]>>, N, R, V[number]>;
    /**
     * Whether two arrays share an element. Null when they do not, both have elements, and one is null.
     * @spark arrays_overlap
     */
    overlaps<V extends Operand<T>>(other: V): Test<N | ElementOf<T>["~null"] | ElementNull<V>, R, V>;
  }
}

type Identity = (value: Value) => unknown;

function distinct(items: Row, identity: Identity): Row {
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(identity(item)).size);
}

const DISTINCT = defineFunction({
  name: "distinct",
  takes: [orderedArray],
  returns: sameAsSubject,
  infallible: true,
  spark: "array_distinct",
  compile({ args }) {
    const identity = setIdentity(p.elementOf(args[0]));
    return (items: Row) => distinct(items, identity);
  },
});

const REMOVE = defineFunction({
  name: "remove",
  takes: [orderedArray, orderedElement],
  prepare: ({ args }) => withElement("remove", args),
  returns: sameAsSubject,
  infallible: true,
  spark: "array_remove",
  compile({ args }) {
    const compare = comparatorOf(args[1].type);
    return (items: Row, value: Value) => items.filter((item) => compare(item, value) !== 0);
  },
});

function ofTwo(
  name: string,
  spark: string,
  returns: ScalarFunction["returns"],
  combine: (a: Row, b: Row, identity: Identity) => Value,
): ScalarFunction {
  return defineFunction({
    name,
    takes: [orderedArray, p.peer(orderedArray)],
    prepare: ({ args }) => p.unified(name, args),
    returns,
    infallible: true,
    spark,
    compile({ args }) {
      const identity = setIdentity(p.elementOf(args[0]));
      return (a: Row, b: Row) => combine(a, b, identity);
    },
  });
}

function choosing(name: "except" | "intersect"): ScalarFunction {
  return ofTwo(name, `array_${name}`, sameAsSubject, (a, b, identity) => {
    const others = new Set(b.map(identity));
    return distinct(a, identity).filter((item) => others.has(identity(item)) === (name === "intersect"));
  });
}

const UNION = ofTwo(
  "union",
  "array_union",
  ({ args }) => arrayOf(p.commonTypeOf("union", args.map(p.elementOf))),
  (a, b, identity) => distinct([...a, ...b], identity),
);

const OVERLAPS = ofTwo(
  "overlaps",
  "arrays_overlap",
  ({ args }) =>
    withNullable(
      BOOLEAN,
      args.some((arg) => p.elementOf(arg).nullable),
    ),
  (a, b, identity) => {
    const others = new Set(b.map(identity));
    if (a.some((item) => item !== null && others.has(identity(item)))) return true;
    return a.length > 0 && b.length > 0 && (a.includes(null) || b.includes(null)) ? null : false;
  },
);

defineMethods("array", {
  distinct: method(DISTINCT),
  remove: method(REMOVE),
  except: method(choosing("except")),
  intersect: method(choosing("intersect")),
  union: (self, first: unknown, ...rest: unknown[]) =>
    [first, ...rest].reduce((all, other) => call(UNION, [all, other]), self),
  overlaps: method(OVERLAPS),
});
