import { apply } from "../columns/call.js";
import { isCallback } from "../columns/column.js";
import { EQ } from "../columns/core/comparison-functions.js";
import { COALESCE } from "../columns/core/control-functions.js";
import { allOf, TRUE } from "../columns/core/logic-functions.js";
import { preview, problem } from "../errors/errors.js";
import { didYouMean } from "../errors/suggest.js";
import { has, Trait, walk, type Expression } from "../ir/expression.js";
import { referTo, type Attribute, type JoinKind, type Plan } from "../ir/plan.js";
import { withNullable } from "../types/data-type.js";
import { Analysis, attributesNamed } from "./analysis.js";
import { columnsOf, keep, type Item } from "./items.js";
import { conditionOf } from "./placement.js";
import { project } from "./projection.js";
import { renewed } from "./row-verbs.js";

const JOIN_KINDS: readonly JoinKind[] = ["inner", "left", "right", "full", "semi", "anti"];

/** The right side under new ids, if it shares any with the left, as in a self-join. */
function apart(left: Plan, right: Plan): Plan {
  const taken = new Set(left.output.map(({ id }) => id));
  if (!right.output.some(({ id }) => taken.has(id))) return right;
  const pairs = renewed(right.output);
  const computed = new Map(pairs.map(([{ id }, expression]) => [id, expression]));
  return { kind: "project", input: right, output: pairs.map(([attribute]) => attribute), computed };
}

export function joined(left: Plan, right: Plan, how: JoinKind, condition: Expression): Plan {
  const side = ({ output }: Plan, blanked: boolean): readonly Attribute[] =>
    blanked ? output.map((attribute) => ({ ...attribute, type: withNullable(attribute.type, true) })) : output;
  const rightOutput = how === "semi" || how === "anti" ? [] : side(right, how === "left" || how === "full");
  return {
    kind: "join",
    how,
    left,
    right,
    condition,
    output: [...side(left, how === "right" || how === "full"), ...rightOutput],
  };
}

function analysisOf(verb: string, left: Plan, right: Plan, how: JoinKind): Analysis {
  const analysis = new Analysis(verb, [...left.output, ...right.output], left.output.length);
  if (!JOIN_KINDS.includes(how)) {
    analysis.report(
      problem("UNSUPPORTED_JOIN_TYPE", `${preview(how)} is not a kind of join: use ${JOIN_KINDS.join(", ")}.`),
    );
  }
  return analysis;
}

export function join(left: Plan, other: Plan, on: unknown, how: JoinKind): Plan {
  const right = apart(left, other);
  const analysis = analysisOf("join", left, right, how);
  if (typeof on === "string" || Array.isArray(on)) {
    analysis.report({ message: "join takes a condition. To join on columns of the same name, use joinUsing." });
    analysis.check();
  }
  const condition = conditionOf(
    analysis,
    isCallback(on) ? on(columnsOf(left.output, "left"), columnsOf(right.output, "right")) : on,
  );
  if (has(condition, Trait.volatile)) {
    walk(condition, (node) => {
      if (node.kind !== "call" || !node.fn.volatile) return;
      const message = `${node.fn.name} cannot be used in a join's condition. Add it with withColumn first.`;
      analysis.report(problem("INVALID_NON_DETERMINISTIC_EXPRESSIONS", message), node);
    });
  }
  analysis.check();
  return joined(left, right, how, condition);
}

export function crossJoin(left: Plan, right: Plan): Plan {
  return joined(left, apart(left, right), "inner", TRUE);
}

export function joinUsing(left: Plan, other: Plan, names: string | readonly string[], how: JoinKind): Plan {
  const right = apart(left, other);
  const analysis = analysisOf("joinUsing", left, right, how);
  const find = ({ output }: Plan, side: "left" | "right", name: string): Attribute | undefined => {
    const found = attributesNamed(output, name);
    if (found.length === 1) return found[0];
    const suggestion = didYouMean(
      String(name),
      output.map((attribute) => attribute.name),
    );
    const mistake =
      found.length === 0
        ? problem("UNRESOLVED_USING_COLUMN_FOR_JOIN", `A column with name \`${name}\` cannot be resolved.${suggestion}`)
        : problem("AMBIGUOUS_REFERENCE", `${found.length} columns are called \`${name}\`.`);
    analysis.report({ ...mistake, side });
    return undefined;
  };
  const keys = [...new Set([names].flat())].flatMap((name) => {
    const [a, b] = [find(left, "left", name), find(right, "right", name)];
    const equal = a && b && analysis.attempt(() => apply(EQ, [referTo(a), referTo(b)]));
    return equal ? { a, b, equal } : [];
  });
  if ([names].flat().length === 0)
    analysis.report({ message: "joinUsing needs at least one name. For every pair of rows, use crossJoin." });
  analysis.check();

  const plan = joined(left, right, how, allOf(keys.map(({ equal }) => equal)));
  const keyItems = keys.map(({ a, b }): Item => {
    if (how !== "right" && how !== "full") return keep(a);
    if (how === "right") return { ...keep(b), source: { ...b, table: a.table } };
    const either = apply(
      COALESCE,
      [a, b].map(({ id }) => referTo(plan.output.find((each) => each.id === id)!)),
    );
    // A row has at least one side, so the key is null only if it was so there.
    const type = withNullable(either.type, a.type.nullable || b.type.nullable);
    return { name: a.name, source: a, expression: { ...either, type } };
  });
  const used = new Set(keys.flatMap(({ a, b }) => [a.id, b.id]));
  return project(plan, [...keyItems, ...plan.output.filter(({ id }) => !used.has(id)).map(keep)]);
}
