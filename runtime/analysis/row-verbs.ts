// The verbs that choose and order a frame's rows.
import { COUNT, ROW_NUMBER } from "../columns/aggregates/basic-functions.js";
import { EQ, IS_NOT_NULL, LT } from "../columns/core/comparison-functions.js";
import { allOf } from "../columns/core/logic-functions.js";
import { orderOf } from "../columns/core/sort-keys.js";
import { apply } from "../columns/call.js";
import { RANDOM } from "../columns/functions/numbers/random-functions.js";
import { literalOf } from "../columns/literals.js";
import { preview, problem } from "../errors/errors.js";
import { aggregateOf, callOf, has, literal, Trait, type Expression, type SortOrder } from "../ir/expression.js";
import { newAttribute, referTo, type Attribute, type Plan } from "../ir/plan.js";
import { DOUBLE, INT, LONG, withNullable } from "../types/data-type.js";
import { grouped } from "./aggregation.js";
import { Analysis } from "./analysis.js";
import { attributesOf, called, itemOf, spread } from "./items.js";
import { checkComparable, checkPlacement, conditionOf } from "./placement.js";
import { filtered, liftVolatile, liftWindows, narrowed } from "./projection.js";

function where(plan: Plan, given: Expression): Plan {
  if (!has(given, Trait.volatile | Trait.window)) return filtered(plan, given);
  const [random, fixed] = liftVolatile(plan, [given]);
  const [input, [condition]] = liftWindows(random, fixed);
  return narrowed(filtered(input, condition), plan.output);
}

export function filter(plan: Plan, condition: unknown): Plan {
  const analysis = new Analysis("filter", plan.output);
  const resolved = conditionOf(analysis, called(condition, plan.output), Trait.outer);
  analysis.check();
  return where(plan, resolved);
}

export function orderBy(plan: Plan, args: readonly unknown[]): Plan {
  const analysis = new Analysis("orderBy", plan.output);
  const orders = spread(args, plan.output).map(orderOf);
  const expressions = orders.map(({ target }) => {
    if (typeof target === "number")
      analysis.report({ message: `orderBy takes columns or names, not a position such as ${target}.` });
    const { expression, name } = itemOf(analysis, target, 1);
    checkPlacement(analysis, expression, Trait.window);
    checkComparable(analysis, expression, `\`${name}\``);
    return expression;
  });
  analysis.check();
  const [input, lifted] = liftWindows(...liftVolatile(plan, expressions));
  const keys = orders.map(({ descending, nullsFirst }, index) => ({
    descending,
    nullsFirst,
    expression: lifted[index],
  }));
  return keys.length === 0 ? plan : narrowed({ kind: "sort", input, output: input.output, keys }, plan.output);
}

export function slice(verb: "limit" | "offset", plan: Plan, rows: number): Plan {
  if (!Number.isInteger(rows) || rows < 0 || rows > 2 ** 31 - 1) {
    const analysis = new Analysis(verb, plan.output);
    const message = `${verb} takes a whole number from 0 to 2147483647, but got ${preview(rows)}.`;
    analysis.report(problem("INVALID_LIMIT_LIKE_EXPRESSION", message));
    analysis.check();
  }
  const [count, offset] = verb === "limit" ? [rows, 0] : [Infinity, rows];
  return { kind: "limit", input: plan, output: plan.output, count, offset };
}

/** Numbers the rows within each group of equal keys, in no particular order. */
export function numberWithin(keys: readonly Attribute[]): Expression {
  const partitionBy = keys.map(referTo);
  const orderBy: SortOrder[] = [{ expression: partitionBy[0], descending: false, nullsFirst: true }];
  return aggregateOf({
    fn: ROW_NUMBER,
    options: undefined,
    args: [],
    over: { partitionBy, orderBy, frame: undefined },
  });
}

/** A new attribute for each of these, under which the same accessor still works. */
export function renewed(attributes: readonly Attribute[]): (readonly [Attribute, Expression])[] {
  return attributes.map((attribute) => [
    newAttribute(attribute.name, attribute.type, attribute.table),
    referTo(attribute),
  ]);
}

export function dropDuplicates(verb: string, plan: Plan, args: readonly unknown[]): Plan {
  const analysis = new Analysis(verb, plan.output);
  const keys = args.length > 0 ? attributesOf(analysis, args) : plan.output;
  for (const key of keys) checkComparable(analysis, key, `\`${key.name}\``);
  analysis.check();
  if (keys.length === 0) return slice("limit", plan, 1);
  if (new Set(keys).size === plan.output.length) return grouped(plan, renewed(plan.output), []);
  return where(plan, callOf(EQ, [numberWithin(keys), literal(1, INT)]));
}

export function dropNulls(plan: Plan, args: readonly unknown[]): Plan {
  const analysis = new Analysis("dropNulls", plan.output);
  const chosen = new Set(args.length > 0 ? attributesOf(analysis, args) : plan.output);
  analysis.check();
  const present = filtered(plan, allOf([...chosen].map((attribute) => callOf(IS_NOT_NULL, [referTo(attribute)]))));
  return narrowed(
    present,
    plan.output.map((each) => (chosen.has(each) ? { ...each, type: withNullable(each.type, false) } : each)),
  );
}

export function sample(plan: Plan, fraction: number, seed: number | bigint | undefined): Plan {
  const analysis = new Analysis("sample", plan.output);
  if (typeof fraction !== "number" || !(fraction >= 0 && fraction <= 1)) {
    analysis.report({ message: `sample takes a fraction from 0 to 1, but got ${preview(fraction)}.` });
  }
  // Without a seed one is drawn now, so that the frame holds the same rows each time it is used.
  const random = analysis.attempt(() => apply(RANDOM, [literalOf(seed ?? Math.floor(Math.random() * 2 ** 48), LONG)]));
  analysis.check();
  return where(plan, callOf(LT, [random!, literal(fraction, DOUBLE)]));
}

export function rowCount(plan: Plan): Plan {
  return grouped(plan, [], [[newAttribute("count", LONG), aggregateOf({ fn: COUNT, options: undefined, args: [] })]]);
}
