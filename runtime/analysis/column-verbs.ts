// The verbs that change a frame's columns.
import { COALESCE } from "../columns/core/control-functions.js";
import { castTo } from "../columns/core/cast-function.js";
import { literalOf } from "../columns/literals.js";
import { preview, problem } from "../errors/errors.js";
import { callOf, has, Trait } from "../ir/expression.js";
import { referTo, type Attribute, type Plan } from "../ir/plan.js";
import { withNullable } from "../types/data-type.js";
import { aggregate } from "./aggregation.js";
import { Analysis, attributesNamed } from "./analysis.js";
import { attributesOf, called, itemsOf, keep, spread, type Item } from "./items.js";
import { checkPlacement } from "./placement.js";
import { narrowed, project } from "./projection.js";

const IN_ITEMS = Trait.window | Trait.generator;

export function select(verb: string, plan: Plan, args: readonly unknown[]): Plan {
  const analysis = new Analysis(verb, plan.output);
  const items = itemsOf(analysis, args);
  for (const { expression } of items) checkPlacement(analysis, expression, IN_ITEMS | Trait.aggregate);
  if (items.some(({ expression }) => has(expression, Trait.aggregate)))
    return aggregate(analysis, { input: plan, keys: [] }, items);
  analysis.check();
  return project(plan, items);
}

function checkNewName(analysis: Analysis, name: unknown): void {
  if (typeof name === "string" && name.isWellFormed()) return;
  analysis.report({ message: `A column's name must be text, but got ${preview(name)}.` });
}

/** Each item takes the place of the columns of its name, or goes last. */
function replacing(plan: Plan, items: readonly Item[]): Plan {
  const pending = new Map(items.map((item) => [item.name, item]));
  const names = new Set(pending.keys());
  // Programs add columns one by one, so the ones that stay are not looked at again.
  if (!plan.output.some(({ name }) => names.has(name))) return project(plan, items, plan.output);
  const kept = plan.output.flatMap((attribute) => {
    if (!names.has(attribute.name)) return keep(attribute);
    const item = pending.get(attribute.name) ?? [];
    pending.delete(attribute.name);
    return item;
  });
  return project(plan, [...kept, ...pending.values()]);
}

export function withColumns(verb: string, plan: Plan, columns: readonly (readonly [string, unknown])[]): Plan {
  const analysis = new Analysis(verb, plan.output);
  const items = columns.map(([name, value]) => {
    checkNewName(analysis, name);
    const expression = analysis.operand(called(value, plan.output));
    checkPlacement(analysis, expression, IN_ITEMS);
    if (
      expression.kind === "generator" &&
      expression.spread &&
      expression.type.kind === "struct" &&
      expression.type.fields.length > 1
    ) {
      analysis.report(
        problem(
          "UDTF_ALIAS_NUMBER_MISMATCH",
          "This generator gives several columns: use it in select.",
          expression.site,
        ),
      );
    }
    return { name, expression };
  });
  analysis.check();
  return replacing(plan, items);
}

export function withColumnRenamed(plan: Plan, existing: unknown, name: string): Plan {
  const analysis = new Analysis("withColumnRenamed", plan.output);
  const [renamed] = attributesOf(analysis, [existing]);
  checkNewName(analysis, name);
  analysis.check();
  return project(
    plan,
    plan.output.map((each) => (each === renamed ? { name, expression: referTo(each) } : keep(each))),
  );
}

export function drop(plan: Plan, args: readonly unknown[]): Plan {
  const analysis = new Analysis("drop", plan.output);
  // A name drops every column that has it, as in Spark.
  const targets = spread(args, plan.output).flatMap((target): readonly Attribute[] => {
    const named = typeof target === "string" ? attributesNamed(plan.output, target) : [];
    return named.length > 0 ? named : attributesOf(analysis, [target]);
  });
  analysis.check();
  const dropped = new Set(targets);
  return narrowed(
    plan,
    plan.output.filter((attribute) => !dropped.has(attribute)),
  );
}

export function fillNulls(plan: Plan, values: object): Plan {
  const analysis = new Analysis("fillNulls", plan.output);
  const filled = new Map<Attribute | undefined, Item | undefined>();
  for (const [name, value] of Object.entries(values)) {
    const source = analysis.named(name);
    if (!source || value === undefined) continue;
    const fill = analysis.attempt(() => castTo(literalOf(value, withNullable(source.type, false)), source.type));
    filled.set(source, fill && { name, source, expression: callOf(COALESCE, [referTo(source), fill]) });
  }
  analysis.check();
  return project(
    plan,
    plan.output.map((attribute) => filled.get(attribute) ?? keep(attribute)),
  );
}
