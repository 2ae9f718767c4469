// union, intersect and except.
import { MAX, MIN } from "../columns/aggregates/basic-functions.js";
import { castTo } from "../columns/core/cast-function.js";
import { EQ, NEQ } from "../columns/core/comparison-functions.js";
import { problem } from "../errors/errors.js";
import { aggregateOf, callOf, literal, type AggregateCall } from "../ir/expression.js";
import { newAttribute, referTo, type Attribute, type Plan } from "../ir/plan.js";
import { INT, sameStorage, withNullable, type DataType } from "../types/data-type.js";
import { displayName } from "../types/print.js";
import { commonType } from "../types/widening.js";
import { grouped } from "./aggregation.js";
import { Analysis, attributesNamed } from "./analysis.js";
import { keep, type Item } from "./items.js";
import { checkComparable } from "./placement.js";
import { filtered, narrowed, project } from "./projection.js";
import { numberWithin, renewed } from "./row-verbs.js";

/** Both sides with the types that their columns widen to, by position. */
function aligned(analysis: Analysis, left: Plan, right: Plan): [Plan, Plan, DataType[]] {
  if (left.output.length !== right.output.length) {
    const counts = `the left has ${left.output.length} and the right ${right.output.length}`;
    analysis.report(
      problem("NUM_COLUMNS_MISMATCH", `${analysis.verb} needs frames with as many columns, but ${counts}.`),
    );
    analysis.check();
  }
  const types = left.output.map(({ name, type }, index) => {
    const other = right.output[index];
    const common = commonType(type, other.type);
    if (common) return common;
    const sides = `\`${name}\` is ${displayName(type)} on the left, and \`${other.name}\` is ${displayName(other.type)} on the right`;
    analysis.report(problem("INCOMPATIBLE_COLUMN_TYPE", `Column ${index + 1} does not match: ${sides}.`));
    return type;
  });
  analysis.check();
  const widened = (plan: Plan): Plan =>
    plan.output.every(({ type }, index) => sameStorage(type, types[index]))
      ? plan
      : project(
          plan,
          plan.output.map((each, index) => ({ ...keep(each), expression: castTo(referTo(each), types[index]) })),
        );
  return [widened(left), widened(right), types];
}

function united(left: Plan, right: Plan, types: readonly DataType[]): Plan {
  return {
    kind: "union",
    left,
    right,
    output: left.output.map(({ name, table }, index) => newAttribute(name, types[index], table)),
  };
}

export function union(left: Plan, right: Plan): Plan {
  return united(...aligned(new Analysis("union", []), left, right));
}

export function unionByName(left: Plan, right: Plan, allowMissingColumns: boolean): Plan {
  const analysis = new Analysis("unionByName", []);
  const all = [...left.output, ...right.output.filter(({ name }) => attributesNamed(left.output, name).length === 0)];
  const arranged = (plan: Plan, side: "left" | "right"): Item[] =>
    all.map(({ name, type }) => {
      const found = attributesNamed(plan.output, name);
      if (found.length > 1)
        analysis.report(
          { ...problem("AMBIGUOUS_REFERENCE", `${found.length} columns are called \`${name}\`.`), side },
          name,
        );
      if (found.length === 0 && !allowMissingColumns) {
        const message = `There is no column \`${name}\`. Pass { allowMissingColumns: true } to fill it with null.`;
        analysis.report({ ...problem("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", message), side });
      }
      return found.length > 0 ? keep(found[0]) : { name, expression: literal(null, type) };
    });
  const [leftItems, rightItems] = [arranged(left, "left"), arranged(right, "right")];
  analysis.check();
  return united(
    ...aligned(
      analysis,
      all.length === left.output.length ? left : project(left, leftItems),
      project(right, rightItems),
    ),
  );
}

/** Groups the rows of both sides and looks at which sides each came from, so no engine compares every pair. */
export function compareSets(verb: "intersect" | "except" | "intersectAll" | "exceptAll", a: Plan, b: Plan): Plan {
  const analysis = new Analysis(verb, []);
  for (const attribute of a.output) checkComparable(analysis, attribute, `\`${attribute.name}\``);
  const [left, right, types] = aligned(analysis, a, b);
  // Numbering the copies of a row makes each its own, which turns bags into sets.
  const keepsCopies = verb.endsWith("All") && types.length > 0;
  const marked = (plan: Plan, side: number): Plan =>
    project(plan, [
      ...plan.output.map(keep),
      { name: "copy", expression: keepsCopies ? numberWithin(plan.output) : literal(1, INT) },
      { name: "side", expression: literal(side, INT) },
    ]);
  const both = united(marked(left, 0), marked(right, 1), [...types, INT, INT]);
  const [lowest, highest] = [MIN, MAX].map((fn): [Attribute, AggregateCall] => [
    newAttribute(fn.name, INT),
    aggregateOf({ fn, options: undefined, args: [referTo(both.output[types.length + 1])] }),
  ]);
  const groups = grouped(both, renewed(both.output.slice(0, -1)), [lowest, highest]);
  const intersects = verb.startsWith("intersect");
  const chosen = intersects
    ? callOf(NEQ, [referTo(lowest[0]), referTo(highest[0])])
    : callOf(EQ, [referTo(highest[0]), literal(0, INT)]);
  const output = left.output.map(({ type }, index) => ({
    ...groups.output[index],
    type: withNullable(types[index], type.nullable),
  }));
  return narrowed(filtered(groups, chosen), output);
}
