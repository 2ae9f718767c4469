// Builds the plan for a list of resolved items, giving windows, generators and random values steps of their own.
import { FIELD } from "../columns/core/nested-functions.js";
import { callOf, has, rewrite, Trait, type AggregateCall, type Expression } from "../ir/expression.js";
import { newAttribute, referTo, type Attribute, type Plan } from "../ir/plan.js";
import { sameExpression } from "../ir/same.js";
import type { Item } from "./items.js";

/** A plan, and expressions over its output. */
export type Lifted = readonly [plan: Plan, expressions: readonly Expression[]];

/** Computes each random call once for each row, however often it is used. */
export function liftVolatile(input: Plan, expressions: readonly Expression[]): Lifted {
  if (!expressions.some((expression) => has(expression, Trait.volatile))) return [input, expressions];
  const lifted = new Map<Expression, Attribute>();
  const replace = (node: Expression): Expression | undefined => {
    if (!has(node, Trait.volatile) || node.kind === "lambda") return node;
    if (node.kind !== "call" || !node.fn.volatile || has(node, Trait.aggregate | Trait.window | Trait.outer))
      return undefined;
    if (!lifted.has(node)) lifted.set(node, newAttribute(node.fn.name, node.type));
    return referTo(lifted.get(node)!);
  };
  const rest = expressions.map((expression) => rewrite(expression, replace));
  if (lifted.size === 0) return [input, expressions];
  const computed = new Map([...lifted].map(([node, { id }]) => [id, node]));
  return [{ kind: "project", input, output: [...input.output, ...lifted.values()], computed }, rest];
}

/** Computes window functions in steps below, innermost first. */
export function liftWindows(start: Plan, given: readonly Expression[]): Lifted {
  let [input, expressions] = [start, given];
  while (expressions.some((expression) => has(expression, Trait.window))) {
    const lifted: [AggregateCall, Attribute][] = [];
    const replace = (node: Expression): Expression | undefined => {
      if (!has(node, Trait.window)) return node;
      if (node.kind !== "aggregate" || node.args.some((arg) => has(arg, Trait.window))) return undefined;
      let entry = lifted.find(([other]) => sameExpression(node, other));
      if (!entry) lifted.push((entry = [node, newAttribute(node.fn.name, node.type)]));
      return referTo(entry[1]);
    };
    expressions = expressions.map((expression) => rewrite(expression, replace));
    const calls = new Map(lifted.map(([call, { id }]) => [id, call]));
    input = { kind: "window", input, output: [...input.output, ...lifted.map(([, attribute]) => attribute)], calls };
  }
  return [input, expressions];
}

/** Repeats each row for each element of an array. The element is the last attribute. */
export function generateFrom(input: Plan, array: Expression, element: Attribute, outer = false): Plan {
  return { kind: "generate", input, output: [...input.output, element], array, outer };
}

/** Gives each item that is a generator a step of its own. */
export function liftGenerators(start: Plan, items: readonly Item[]): [Plan, readonly Item[]] {
  let plan = start;
  const rest = items.flatMap((item): Item | Item[] => {
    const { expression: generator, name } = item;
    if (generator.kind !== "generator") return item;
    const element = newAttribute(name, generator.type);
    const [input, [array]] = liftWindows(plan, generator.args);
    plan = generateFrom(input, array, element, generator.outer);
    const fields = generator.spread && generator.type.kind === "struct" ? generator.type.fields : undefined;
    if (!fields) return { name, expression: referTo(element) };
    return fields.map((field, index) => ({
      name: fields.length === 1 ? name : field.name,
      expression: callOf(FIELD, [referTo(element)], index),
    }));
  });
  return [plan, rest];
}

function withExpressions(items: readonly Item[], expressions: readonly Expression[]): readonly Item[] {
  return items.map((item, index) => ({ ...item, expression: expressions[index] }));
}

/** The plan whose columns are `kept` and then these items, which hold no aggregates. */
export function project(start: Plan, given: readonly Item[], kept: readonly Attribute[] = []): Plan {
  let [input, items] = [start, given];
  if (items.some(({ expression }) => has(expression, Trait.volatile | Trait.generator | Trait.window))) {
    const [random, fixed] = liftVolatile(
      input,
      items.map((item) => item.expression),
    );
    const [generated, plain] = liftGenerators(random, withExpressions(items, fixed));
    const [windowed, expressions] = liftWindows(
      generated,
      plain.map((item) => item.expression),
    );
    [input, items] = [windowed, withExpressions(plain, expressions)];
  }
  const computed = new Map<number, Expression>();
  const passed = new Set<number>();
  const output = items.map(({ name, expression, source }): Attribute => {
    if (source && expression.kind === "attribute" && expression.id === source.id && !passed.has(source.id)) {
      passed.add(source.id);
      return source.type === expression.type ? source : { ...source, type: expression.type };
    }
    const attribute = newAttribute(name, expression.type, source?.table);
    computed.set(attribute.id, expression);
    return attribute;
  });
  return { kind: "project", input, output: kept.concat(output), computed };
}

/** The plan with only these of its attributes. */
export function narrowed(input: Plan, output: readonly Attribute[]): Plan {
  return input.output === output ? input : { kind: "project", input, output, computed: new Map() };
}

export function filtered(input: Plan, condition: Expression): Plan {
  return { kind: "filter", input, output: input.output, condition };
}
