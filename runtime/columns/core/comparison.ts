import { preview } from "../../errors/errors.js";
import { callOf } from "../../ir/expression.js";
import { build, call, method, operandOf, typeMismatch } from "../call.js";
import { column, defineMethods } from "../column.js";
import type { Expr, Test } from "../kinds.js";
import { EQ, EQ_NULL_SAFE, GT, GTE, IS_IN, IS_NOT_NULL, IS_NULL, LT, LTE, NEQ } from "./comparison-functions.js";
import { AND } from "./logic-functions.js";
import { inSubquery, isSubqueryable, type OneColumn } from "./subquery-expressions.js";

declare module "../kinds.js" {
  interface AnyExpr<T, N, Name, R> {
    /**
     * Whether the value is null. Never null itself.
     * @spark IS NULL
     */
    isNull(): Test<never, R>;
    /**
     * Whether there is a value. Never null itself.
     * @spark IS NOT NULL
     */
    isNotNull(): Test<never, R>;
  }

  interface OrderedExpr<T, N, Name, R> {
    /**
     * Whether the two are equal. NaN equals NaN, and 0 equals -0.
     * @spark =
     */
    eq<V extends Operand<T>>(other: V): Test<N, R, V>;
    /**
     * Whether the two differ.
     * @spark !=
     */
    neq<V extends Operand<T>>(other: V): Test<N, R, V>;
    /**
     * Whether the two are equal, where null equals null. Never null itself.
     * @spark <=>
     */
    eqNullSafe<V extends Operand<T> | null>(other: V): Test<never, R | ReadsOf<V>>;
    /**
     * Whether this is less. Strings compare by their UTF-8 bytes, and NaN is above infinity.
     * @spark <
     */
    lt<V extends Operand<T>>(other: V): Test<N, R, V>;
    /**
     * Whether this is less or equal.
     * @spark <=
     */
    lte<V extends Operand<T>>(other: V): Test<N, R, V>;
    /**
     * Whether this is greater.
     * @spark >
     */
    gt<V extends Operand<T>>(other: V): Test<N, R, V>;
    /**
     * Whether this is greater or equal.
     * @spark >=
     */
    gte<V extends Operand<T>>(other: V): Test<N, R, V>;
    /**
     * Whether this lies between two bounds, both included.
     * @spark BETWEEN
     */
    between<V extends [low: Operand<T>, high: Operand<T>]>(...bounds: V): Test<N, R, V[number]>;
    /**
     * Whether this equals one of a list of any length, or one of the rows of a frame with one column.
     * Null when nothing matches and one of them is null.
     * @spark IN
     */
    isIn<V extends readonly (Operand<T> | null)[] | OneColumn<Expr & Operand<T>>>(values: V): InList<N, R, V>;
  }
}

/** The result of `isIn`. */
export type InList<N extends null | string, R extends string, V> = V extends readonly (infer Item)[]
  ? Test<N | Extract<Item, null>, R, Item>
  : Test<N | (V extends OneColumn<Expr> ? null & V["~only"]["~null"] : never), R>;

defineMethods("any", { isNull: method(IS_NULL), isNotNull: method(IS_NOT_NULL) });

defineMethods("ordered", {
  eq: method(EQ),
  neq: method(NEQ),
  eqNullSafe: method(EQ_NULL_SAFE),
  lt: method(LT),
  lte: method(LTE),
  gt: method(GT),
  gte: method(GTE),
  between(self, low: unknown, high: unknown) {
    const bounds = [call(GTE, [self, low]), call(LTE, [self, high])];
    return column(
      build(bounds, () =>
        callOf(
          AND,
          bounds.map((bound) => operandOf(bound)),
        ),
      ),
    );
  },
  isIn(self, values: unknown) {
    if (Array.isArray(values)) return call(IS_IN, [self, ...values]);
    const made = build([self], () => {
      if (isSubqueryable(values)) return inSubquery(operandOf(self), values);
      throw typeMismatch(`isIn takes an array or a frame, but got ${preview(values)}.`);
    });
    return column(made);
  },
});
