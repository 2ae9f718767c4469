// groupBy, rollup, cube, pivot, agg and unpivot.
import { COUNT } from "../columns/aggregates/basic-functions.js";
import { apply } from "../columns/call.js";
import { EQ_NULL_SAFE, GT } from "../columns/core/comparison-functions.js";
import { CASE } from "../columns/core/control-functions.js";
import { ARRAY, FIELD, STRUCT } from "../columns/core/nested-functions.js";
import { unified } from "../columns/parameters.js";
import { preview, problem } from "../errors/errors.js";
import { aggregateOf, aggregateParts, callOf, literal, rewrite, Trait, type Expression } from "../ir/expression.js";
import { newAttribute, referTo, type Plan } from "../ir/plan.js";
import { isNumeric, LONG, STRING } from "../types/data-type.js";
import { textOf } from "../values/to-text.js";
import { aggregate, type Grouping } from "./aggregation.js";
import { Analysis } from "./analysis.js";
import { attributesOf, called, itemOf, itemsOf, keep, type Item } from "./items.js";
import { checkComparable, checkPlacement } from "./placement.js";
import { generateFrom, liftGenerators, project } from "./projection.js";

/** Spark's own limits on the keys of a cube and of a rollup. */
const MOST_KEYS = { groupBy: Infinity, cube: 12, rollup: 63 };

export function groupingOf(verb: keyof typeof MOST_KEYS, plan: Plan, args: readonly unknown[]): Grouping {
  const analysis = new Analysis(verb, plan.output);
  const items = itemsOf(analysis, args);
  for (const { expression, name } of items) {
    // Grouping by a time window is how Spark programs use one.
    checkPlacement(analysis, expression, Trait.generator);
    checkComparable(analysis, expression, `\`${name}\``);
  }
  if (items.length > MOST_KEYS[verb]) {
    analysis.report(problem("GROUPING_SIZE_LIMIT_EXCEEDED", `${verb} takes at most ${MOST_KEYS[verb]} keys.`));
  }
  analysis.check();
  const [input, keys] = liftGenerators(plan, items);
  if (verb === "groupBy") return { input, keys };
  if (verb === "cube") return { input, keys, sets: Array.from({ length: 2 ** keys.length }, (_, set) => BigInt(set)) };
  return { input, keys, sets: Array.from({ length: keys.length + 1 }, (_, count) => (1n << BigInt(count)) - 1n) };
}

/** For each value of a pivot: the name of its column, and the rows that belong to it. */
export type Pivot = readonly Item[];

export function pivotOf(plan: Plan, column: unknown, values: unknown): Pivot {
  const analysis = new Analysis("pivot", plan.output);
  const { expression: key } = itemOf(analysis, called(column, plan.output), 1);
  checkPlacement(analysis, key, 0);
  checkComparable(analysis, key);
  if (!Array.isArray(values))
    analysis.report({ message: `pivot needs the list of its values, but got ${preview(values)}.` });
  analysis.check();
  const pivot = (values as unknown[]).flatMap((given) => {
    const value = analysis.operand(given, key.type);
    if (value.kind === "invalid") return [];
    if (value.kind !== "literal")
      return analysis.report(problem("NON_LITERAL_PIVOT_VALUES", "pivot takes plain values.")) && [];
    const name = typeof given === "object" && given !== null ? textOf(value.type)(value.value) : String(given);
    return analysis.attempt(() => ({ name, expression: apply(EQ_NULL_SAFE, [key, value]) })) ?? [];
  });
  analysis.check();
  return pivot;
}

function pivoted(pivot: Pivot, items: readonly Item[]): Item[] {
  // Where all results are numbers or booleans, Spark gives null for a value without rows, even for a count.
  const nullWithoutRows = items.every(({ expression: { type } }) => isNumeric(type) || type.kind === "boolean");
  return pivot.flatMap(({ name, expression: filter }) =>
    items.map((item) => {
      const restrict = (node: Expression): Expression | undefined =>
        node.kind === "aggregate" && !node.window ? aggregateOf({ ...aggregateParts(node), filter }) : undefined;
      const value = rewrite(item.expression, restrict);
      const hasRows = callOf(GT, [aggregateOf({ fn: COUNT, options: undefined, args: [], filter }), literal(0n, LONG)]);
      return {
        name: items.length === 1 ? name : `${name}_${item.name}`,
        expression: nullWithoutRows ? callOf(CASE, [hasRows, value, literal(null, value.type)]) : value,
      };
    }),
  );
}

export function agg(plan: Plan, grouping: Grouping, args: readonly unknown[], pivot?: Pivot): Plan {
  const analysis = new Analysis("agg", plan.output);
  const items = itemsOf(analysis, args, pivot ? 1 : grouping.keys.length + 1);
  for (const { expression } of items)
    checkPlacement(analysis, expression, Trait.aggregate | Trait.window | Trait.generator);
  return aggregate(analysis, grouping, pivot ? pivoted(pivot, items) : items);
}

export function unpivot(plan: Plan, columns: readonly unknown[], nameColumn: string, valueColumn: string): Plan {
  const analysis = new Analysis("unpivot", plan.output);
  const sources = attributesOf(analysis, [columns]);
  analysis.check();
  if (sources.length === 0)
    analysis.report(problem("UNPIVOT_REQUIRES_VALUE_COLUMNS", "unpivot needs at least one column."));
  const values = sources.length === 0 ? [] : (analysis.attempt(() => unified("unpivot", sources.map(referTo))) ?? []);
  analysis.check();
  const pairs = values.map((value, index) =>
    callOf(STRUCT, [literal(sources[index].name, STRING), value], ["name", "value"]),
  );
  const array = callOf(ARRAY, pairs);
  const pair = newAttribute("pair", array.type.kind === "array" ? array.type.element : array.type);
  const added = [nameColumn, valueColumn].map((name, index) => ({
    name,
    expression: callOf(FIELD, [referTo(pair)], index),
  }));
  return project(generateFrom(plan, array, pair), [
    ...plan.output.filter((each) => !sources.includes(each)).map(keep),
    ...added,
  ]);
}
