import type { LongType } from "../../../types/spark-types.js";
import type { WholeKind } from "../../../types/typing.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import type { OfKind } from "../../kinds.js";
import type { Exact, Quotient, Wider } from "../../widening.js";
import * as fn from "./arithmetic-functions.js";

/** The types of whole number, and decimals. */
export type ExactNumeric = OfKind<WholeKind | "decimal">;

declare module "../../kinds.js" {
  interface NumberExpr<T, N, Name, R> {
    /**
     * The sum, in the wider type. Overflow is an error. A plain value takes this column's type.
     *
     * @example
     * users.score.plus(1)
     * @spark +
     */
    plus<V extends Operand<T>>(other: Exact<T, V>): Result<Wider<T, V>, N, R, V>;
    /**
     * The difference, in the wider type. Overflow is an error.
     * @spark -
     */
    minus<V extends Operand<T>>(other: Exact<T, V>): Result<Wider<T, V>, N, R, V>;
    /**
     * The product, in the wider type. Overflow is an error. Beside a decimal, a plain value keeps its own digits.
     *
     * @example
     * orders.price.times("1.10")
     * @spark *
     */
    times<V extends Operand<T>>(other: Exact<T, V>): Result<Wider<T, V>, N, R, V>;
    /**
     * The quotient: a double, or a decimal for decimals. A zero divisor is an error, for doubles too.
     * @spark /
     */
    div<V extends Operand<T>>(divisor: Exact<T, V>): Result<Quotient<Wider<T, V>>, N, R, V>;
    /**
     * The remainder, with the sign of this number. A zero divisor is an error.
     * @spark %
     */
    mod<V extends Operand<T>>(divisor: Exact<T, V>): Result<Wider<T, V>, N, R, V>;
    /**
     * The remainder, never negative for a positive divisor. A zero divisor is an error.
     * @spark pmod
     */
    pMod<V extends Operand<T>>(divisor: Exact<T, V>): Result<Wider<T, V>, N, R, V>;
    /**
     * The quotient of whole numbers or decimals, cut toward zero. A zero divisor is an error.
     * @spark div
     */
    intDiv<V extends Operand<T>>(
      this: Expr<ExactNumeric>,
      divisor: Exact<T, V> & (string | number | bigint | Expr<ExactNumeric>),
    ): Result<LongType, N, R, V>;
    /**
     * As `plus`, but null on overflow.
     * @spark try_add
     */
    tryPlus<V extends Operand<T>>(other: Exact<T, V>): Result<Wider<T, V>, null, R, V>;
    /**
     * As `minus`, but null on overflow.
     * @spark try_subtract
     */
    tryMinus<V extends Operand<T>>(other: Exact<T, V>): Result<Wider<T, V>, null, R, V>;
    /**
     * As `times`, but null on overflow.
     * @spark try_multiply
     */
    tryTimes<V extends Operand<T>>(other: Exact<T, V>): Result<Wider<T, V>, null, R, V>;
    /**
     * As `div`, but null for a zero divisor and on overflow.
     * @spark try_divide
     */
    tryDiv<V extends Operand<T>>(divisor: Exact<T, V>): Result<Quotient<Wider<T, V>>, null, R, V>;
    /**
     * As `mod`, but null for a zero divisor.
     * @spark try_mod
     */
    tryMod<V extends Operand<T>>(divisor: Exact<T, V>): Result<Wider<T, V>, null, R, V>;
    /**
     * The number with its sign changed. The least whole number of a type overflows.
     * As in Spark, a decimal whose sign changes is rounded to 34 digits.
     * @spark negative
     */
    negate(): Result<T, N, R>;
    /**
     * The number without its sign. The least whole number of a type overflows.
     * As in Spark, a decimal whose sign changes is rounded to 34 digits.
     * @spark abs
     */
    abs(): Result<T, N, R>;
  }
}

defineMethods("number", {
  plus: method(fn.PLUS),
  minus: method(fn.MINUS),
  times: method(fn.TIMES),
  div: method(fn.DIVIDE),
  mod: method(fn.MOD),
  pMod: method(fn.P_MOD),
  intDiv: method(fn.INT_DIV),
  tryPlus: method(fn.TRY_PLUS),
  tryMinus: method(fn.TRY_MINUS),
  tryTimes: method(fn.TRY_TIMES),
  tryDiv: method(fn.TRY_DIVIDE),
  tryMod: method(fn.TRY_MOD),
  negate: method(fn.NEGATE),
  abs: method(fn.ABS),
});
