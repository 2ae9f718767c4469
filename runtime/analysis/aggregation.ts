import { castTo } from "../columns/core/cast-function.js";
import { IS_IN } from "../columns/core/comparison-functions.js";
import { CASE } from "../columns/core/control-functions.js";
import { GROUPING, GROUPING_ID } from "../columns/core/grouping-functions.js";
import { problem } from "../errors/errors.js";
import { callOf, has, literal, rewrite, Trait, type AggregateCall, type Expression } from "../ir/expression.js";
import { newAttribute, referTo, type Attribute, type Plan } from "../ir/plan.js";
import { sameExpression } from "../ir/same.js";
import { arrayOf, BYTE, LONG, withNullable } from "../types/data-type.js";
import type { Analysis } from "./analysis.js";
import type { Item } from "./items.js";
import { generateFrom, liftVolatile, project } from "./projection.js";

/** How rows are grouped. */
export interface Grouping {
  /** The frame's plan, with a step for each key that is a generator. */
  readonly input: Plan;
  readonly keys: readonly Item[];
  /** For `rollup` and `cube`: each set of keys, as a bit for each key that it leaves out, the first key highest. */
  readonly sets?: readonly bigint[] | undefined;
}

/** The plan that groups by `keys` and computes `aggregates`; its output is the attributes of both. */
export function grouped(
  start: Plan,
  keys: readonly (readonly [Attribute, Expression])[],
  aggregates: readonly (readonly [Attribute, AggregateCall])[],
): Plan {
  const all = [...keys, ...aggregates];
  const [input, expressions] = liftVolatile(
    start,
    all.map(([, expression]) => expression),
  );
  const entries = all.map(([{ id }], index) => [id, expressions[index]] as const);
  return {
    kind: "aggregate",
    input,
    output: all.map(([attribute]) => attribute),
    keys: new Map(entries.slice(0, keys.length)),
    aggregates: new Map(entries.slice(keys.length) as [number, AggregateCall][]),
  };
}

/** The plan with the keys and then the items, which are made of aggregates and keys. */
export function aggregate(analysis: Analysis, { input: start, keys, sets }: Grouping, items: readonly Item[]): Plan {
  const setId = newAttribute("grouping_id", LONG);
  const leavesOut = (id: Attribute, key: number): Expression => {
    const without = (sets ?? []).filter((set) => (set >> BigInt(keys.length - 1 - key)) & 1n);
    return callOf(IS_IN, [referTo(id), ...without.map((set) => literal(set, LONG))]);
  };
  const keyAttributes = keys.map(({ name, expression, source }) =>
    newAttribute(name, sets ? withNullable(expression.type, true) : expression.type, source?.table),
  );
  const keyIndex = (node: Expression): number => keys.findIndex((key) => sameExpression(node, key.expression));
  const aggregates: [Attribute, AggregateCall][] = [];

  function describeSet({ fn, args, site }: AggregateCall): Expression {
    const indexes = args.map(keyIndex);
    const allInOrder =
      args.length === 0 || (args.length === keys.length && indexes.every((key, index) => key === index));
    if (!sets)
      return analysis.report(problem("UNSUPPORTED_GROUPING_EXPRESSION", `${fn.name} needs rollup or cube.`, site));
    if (fn === GROUPING_ID && allInOrder) return referTo(setId);
    if (fn === GROUPING && indexes[0] >= 0) return castTo(leavesOut(setId, indexes[0]), BYTE);
    const message =
      fn === GROUPING ? "grouping takes one of the keys." : "groupingId takes no keys, or all of them in order.";
    return analysis.report(
      problem(fn === GROUPING ? "GROUPING_COLUMN_MISMATCH" : "GROUPING_ID_COLUMN_MISMATCH", message, site),
    );
  }

  function overGroups(node: Expression): Expression | undefined {
    if (!has(node, Trait.input | Trait.volatile)) return node;
    const key = keyIndex(node);
    if (key >= 0) return referTo(keyAttributes[key]);
    if (node.kind === "aggregate" && !node.window) {
      if (node.fn === GROUPING || node.fn === GROUPING_ID) return orItself(describeSet(node), node);
      let entry = aggregates.find(([, other]) => sameExpression(node, other));
      if (!entry) aggregates.push((entry = [newAttribute(node.fn.name, node.type), node]));
      return referTo(entry[0]);
    }
    if (node.kind !== "attribute") return undefined;
    const name = start.output.find(({ id }) => id === node.id)?.name;
    const advice = "Add it to groupBy, or wrap it in an aggregate such as first.";
    const errorClass = keys.length > 0 ? "MISSING_AGGREGATION" : "MISSING_GROUP_BY";
    analysis.report(
      problem(errorClass, `The column \`${name}\` is neither grouped nor aggregated. ${advice}`),
      node.id,
    );
    return node;
  }

  const results = items.map((item) => ({ ...item, expression: rewrite(item.expression, overGroups) }));
  analysis.check();

  let input = start;
  let keyPairs = keys.map(({ expression }, index) => [keyAttributes[index], expression] as const);
  if (sets) {
    // Each row is repeated for each set, with the keys that the set leaves out made null.
    const rowSet = newAttribute("grouping_set", LONG);
    input = generateFrom(start, literal(sets, arrayOf(LONG)), rowSet);
    keyPairs = keyPairs.map(([attribute, key], index) => [
      attribute,
      callOf(CASE, [leavesOut(rowSet, index), literal(null, key.type), key]),
    ]);
    keyPairs.push([setId, referTo(rowSet)]);
  }
  const keyItems = keyAttributes.map((source) => ({ name: source.name, expression: referTo(source), source }));
  return project(grouped(input, keyPairs, aggregates), [...keyItems, ...results]);
}

function orItself(replacement: Expression, node: Expression): Expression {
  return replacement.kind === "invalid" ? node : replacement;
}
