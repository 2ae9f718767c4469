// Choosing among operands, in the type that they all widen to.
import { callOf } from "../../ir/expression.js";
import type { Nullness } from "../../types/typing.js";
import { argumentsOf, build, call, operandOf } from "../call.js";
import { column, columnObject, EXPRESSION, isColumn } from "../column.js";
import type { BooleanArg, Column, Expr, NullOf, Operand, ReadsOf } from "../kinds.js";
import type { Common } from "../widening.js";
import { CASE, COALESCE } from "./control-functions.js";

/**
 * One of two values, in the type that both widen to. A null condition gives the second.
 *
 * @example
 * sum(iff(orders.item.eq("tea"), orders.price, 0))
 * @spark if
 */
export function iff<C extends BooleanArg, A extends Expr, B extends Operand<A["~type"]>>(
  condition: C,
  whenTrue: A,
  otherwise: B,
): Column<Common<A["~type"], [B]>, NullOf<A | B>, never, ReadsOf<A | B | C>> {
  const made = build([condition, whenTrue, otherwise], () => {
    const first = operandOf(whenTrue, isColumn(otherwise) ? otherwise[EXPRESSION].type : undefined);
    const operands = [condition, columnObject(first), columnObject(operandOf(otherwise, first.type))];
    return callOf(CASE, argumentsOf(CASE, operands, undefined));
  });
  return column(made);
}

/** Null only if all are, so any one argument's reason is a safe answer: keep the weakest. */
export type AllNull<Rest, N extends Nullness> = [N] extends [never]
  ? never
  : Rest extends readonly [infer V, ...infer More]
    ? AllNull<More, null extends NullOf<V> ? N : NullOf<V>>
    : N;

/**
 * The first operand that is not null, in the type that all widen to. Later ones are not evaluated.
 *
 * @example
 * coalesce(users.email, "none")
 * @spark coalesce
 */
export function coalesce<C extends Expr, V extends readonly Operand<C["~type"]>[]>(
  first: C,
  ...rest: V
): Column<Common<C["~type"], V>, AllNull<V, C["~null"]>, never, ReadsOf<C | V[number]>> {
  return call(COALESCE, [first, ...rest]);
}
