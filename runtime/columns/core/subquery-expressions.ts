import { preview, sparkError } from "../../errors/errors.js";
import { around, has, Trait, walk, type Expression, type OuterReference, type Subquery } from "../../ir/expression.js";
import {
  expressionsOf,
  givesOneRow,
  inputPlans,
  inputsFirst,
  newAttribute,
  referTo,
  type Plan,
} from "../../ir/plan.js";
import { BOOLEAN, isNested, withNullable, type DataType } from "../../types/data-type.js";
import { displayName } from "../../types/print.js";
import { typeMismatch } from "../call.js";
import { unified } from "../parameters.js";

/** Where a frame keeps its plan. */
export const PLAN = Symbol("plan");

/** A frame, as a subquery sees it: its column, if it has just one. */
export interface OneColumn<Only> {
  readonly "~only": Only;
}

export function isSubqueryable(value: unknown): value is { readonly [PLAN]: Plan } {
  return typeof value === "object" && value !== null && PLAN in value;
}

export function planOf(frame: unknown): Plan {
  if (isSubqueryable(frame)) return frame[PLAN];
  const hint = frame instanceof Promise ? " Is an await missing?" : "";
  throw typeMismatch(`Expected a frame, but got ${preview(frame)}.${hint}`);
}

/** The columns of the enclosing query that a plan reads. */
export function outerReferencesOf(plan: Plan): OuterReference[] {
  const found = new Map<number, OuterReference>();
  for (const expression of inputsFirst(plan, inputPlans).flatMap(expressionsOf)) {
    if (has(expression, Trait.outer)) walk(expression, (node) => node.kind === "outer" && found.set(node.id, node));
  }
  return [...found.values()];
}

export function subquery(
  form: Subquery["form"],
  plan: Plan,
  type: DataType,
  sought: readonly Expression[] = [],
): Subquery {
  const outer = outerReferencesOf(plan);
  const traits = Trait.opaque | Trait.input | (form === "scalar" && !givesOneRow(plan) ? Trait.fallible : 0);
  const args = [...outer.map(({ target }) => target), ...sought];
  return { kind: "subquery", type, ...around(args, traits), form, plan, outerIds: outer.map(({ id }) => id) };
}

export function onlyColumn(plan: Plan): Expression {
  if (plan.output.length === 1) return referTo(plan.output[0]);
  const message = `A subquery that gives values needs one column, but this frame has ${plan.output.length}.`;
  throw sparkError("INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN", message);
}

export function inSubquery(value: Expression, frame: unknown): Subquery {
  const input = planOf(frame);
  const [sought, candidate] = unified("isIn", [value, onlyColumn(input)]);
  if (isNested(sought.type))
    throw typeMismatch(`isIn cannot look for ${displayName(sought.type)} in a frame: use a semi join.`);
  const attribute = newAttribute("value", candidate.type);
  const plan: Plan = { kind: "project", input, output: [attribute], computed: new Map([[attribute.id, candidate]]) };
  return subquery("in", plan, withNullable(BOOLEAN, sought.type.nullable || candidate.type.nullable), [sought]);
}
