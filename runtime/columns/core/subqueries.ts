import { sparkError } from "../../errors/errors.js";
import { around, has, newId, Trait } from "../../ir/expression.js";
import { BOOLEAN, withNullable } from "../../types/data-type.js";
import { build, operandOf } from "../call.js";
import { column } from "../column.js";
import type { Column, Expr, Test } from "../kinds.js";
import { onlyColumn, planOf, subquery, type OneColumn } from "./subquery-expressions.js";

/**
 * The one value of a frame with one column. Null if it has no row, and an error if it has several.
 *
 * @example
 * orders.price.gt(scalar(session.table(orders).agg(avg(orders.price))))
 * @spark (SELECT ...)
 */
export function scalar<Frame extends OneColumn<Expr>>(
  frame: Frame,
): Column<Frame["~only"]["~type"], null, never, never> {
  const made = build([], () => {
    const plan = planOf(frame);
    return subquery("scalar", plan, withNullable(onlyColumn(plan).type, true));
  });
  return column(made);
}

/**
 * Whether a frame has a row.
 *
 * @example
 * allUsers.filter(exists(allOrders.filter(orders.user_id.eq(outer(users.id)))))
 * @spark EXISTS
 */
export function exists(frame: { readonly "~only": unknown }): Test<never, never> {
  return column(build([], () => subquery("exists", planOf(frame), BOOLEAN)));
}

/**
 * In the `filter` of a subquery, a column of the frame that uses the subquery.
 * @spark a correlated reference
 */
export function outer<C extends Expr>(enclosing: C): Column<C["~type"], null, never, never> {
  const made = build([enclosing], () => {
    const target = operandOf(enclosing);
    if (has(target, ~(Trait.input | Trait.fallible))) {
      throw sparkError(
        "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY",
        "outer takes a column of the directly enclosing frame, or a plain function of such columns.",
      );
    }
    return { kind: "outer", type: withNullable(target.type, true), ...around([], Trait.outer), id: newId(), target };
  });
  return column(made);
}
