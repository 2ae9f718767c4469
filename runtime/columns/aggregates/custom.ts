import { aggregate, type Aggregate } from "../aggregate.js";
import type { Column, Expr, Like } from "../kinds.js";
import { CUSTOM_AGG } from "./custom-functions.js";

/** A column as one of the steps of `customAgg` gets it. */
export type StepArgument<C extends Expr> = Column<C["~type"], C["~null"] & null, never, never>;
/** What `update` and `merge` must give: the type of `zero`. */
export type StepState<Zero extends Expr> = Expr<Like<Zero["~type"]>, Zero["~null"] | string>;

/** The four parts of a custom aggregate. */
export interface AggregateSteps<C extends Expr, Zero extends Expr, Out> {
  /** The state before any row. It sets the state's type: a decimal is cast back to its digits after each step. */
  zero: Zero;
  /** The state after one more value. It sees nulls too. */
  update(state: StepArgument<Zero>, value: StepArgument<C>): StepState<Zero>;
  /** Joins the states of two sets of rows. Spark calls it for each partition, starting from `zero`. */
  merge(left: StepArgument<Zero>, right: StepArgument<Zero>): StepState<Zero>;
  /** The result of a final state. */
  evaluate(state: StepArgument<Zero>): Out;
}

/**
 * An aggregate of your own, written in columns. Over no rows it gives `evaluate(zero)`.
 *
 * @example
 * customAgg(users.id, {
 *   zero: struct(lit(0n), lit(0n)),
 *   update: (state, id) => struct(state.col1.plus(id), state.col2.plus(1)),
 *   merge: (a, b) => struct(a.col1.plus(b.col1), a.col2.plus(b.col2)),
 *   evaluate: (state) => state.col1.div(state.col2),
 * })
 * @spark aggregate
 */
export function customAgg<C extends Expr, Zero extends Expr, Out extends Expr>(
  column: C,
  steps: AggregateSteps<C, Zero, Out>,
): Aggregate<Out["~type"], Out["~null"] | (C["~null"] & string), C["~reads"]> {
  return aggregate(CUSTOM_AGG, [column, steps?.zero, steps?.update, steps?.merge, steps?.evaluate]);
}
