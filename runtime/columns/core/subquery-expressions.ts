import { preview, sparkError, unsupported } from "../../errors/errors.js";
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

/** Both engines plan a subquery by recursion. */
const DEEPEST_SUBQUERY = 32;

/** The columns of the enclosing query that a plan reads, how deep its own subqueries nest, and whether it is random. */
function inspect(plan: Plan): { outer: OuterReference[]; nesting: number; volatile: number } {
  const outer = new Map<number, OuterReference>();
  let [nesting, volatile] = [0, 0];
  for (const expression of inputsFirst(plan, inputPlans).flatMap(expressionsOf)) {
    volatile |= expression.traits & Trait.volatile;
    if (!has(expression, Trait.outer | Trait.opaque)) continue;
    walk(expression, (node) => {
      if (node.kind === "outer") outer.set(node.id, node);
      if (node.kind === "subquery") nesting = Math.max(nesting, node.nesting);
    });
  }
  return { outer: [...outer.values()], nesting, volatile };
}

export function subquery(
  form: Subquery["form"],
  plan: Plan,
  type: DataType,
  sought: readonly Expression[] = [],
): Subquery {
  const { outer, nesting, volatile } = inspect(plan);
  if (nesting >= DEEPEST_SUBQUERY)
    throw unsupported(`Nesting more than ${DEEPEST_SUBQUERY} subqueries`, "use a join, or cache an inner frame.");
  const traits = Trait.opaque | Trait.input | volatile | (form === "scalar" && !givesOneRow(plan) ? Trait.fallible : 0);
  const args = [...outer.map(({ target }) => target), ...sought];
  return {
    kind: "subquery",
    type,
    ...around(args, traits),
    form,
    plan,
    outerIds: outer.map(({ id }) => id),
    nesting: nesting + 1,
  };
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
