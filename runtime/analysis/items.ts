// Reads the arguments of verbs: columns, names, and callbacks that give them.
import { columnObject, EXPRESSION, isCallback, isColumn, NAME, RENAMED, type ColumnObject } from "../columns/column.js";
import { problem } from "../errors/errors.js";
import { captureSite } from "../errors/location.js";
import { didYouMean } from "../errors/suggest.js";
import { invalid, reference, type Expression } from "../ir/expression.js";
import { referTo, type Attribute } from "../ir/plan.js";
import { attributesNamed, type Analysis } from "./analysis.js";

/** One column of a result. */
export interface Item {
  readonly name: string;
  readonly expression: Expression;
  /** Set for a bare reference, which keeps its identity. */
  readonly source?: Attribute | undefined;
}

export function keep(attribute: Attribute): Item {
  return { name: attribute.name, expression: referTo(attribute), source: attribute };
}

function columnNamed(attributes: readonly Attribute[], name: string, side?: "left" | "right"): ColumnObject {
  const found = attributesNamed(attributes, name);
  if (found.length === 1) return columnObject(reference(name, found[0].type, { id: found[0].id }), name);
  const suggestion = didYouMean(
    name,
    attributes.map((attribute) => attribute.name),
  );
  const mistake =
    found.length === 0
      ? problem("UNRESOLVED_COLUMN.WITH_SUGGESTION", `A column with name \`${name}\` cannot be resolved.${suggestion}`)
      : problem(
          "AMBIGUOUS_REFERENCE",
          `${found.length} columns are called \`${name}\`. Use a table's accessor, or rename one before joining.`,
        );
  return columnObject(invalid([{ ...mistake, site: captureSite(), side }]));
}

/** The `c` of a callback. A wrong name gives a mistaken column, so that it is reported with the verb's other errors. */
export function columnsOf(attributes: readonly Attribute[], side?: "left" | "right"): object {
  const owns = (name: string | symbol): name is string =>
    typeof name === "string" && attributesNamed(attributes, name).length > 0;
  return new Proxy(Object.create(null), {
    get: (_, name) => (typeof name === "string" ? columnNamed(attributes, name, side) : undefined),
    has: (_, name) => owns(name),
    ownKeys: () => [...new Set(attributes.map((attribute) => attribute.name))],
    getOwnPropertyDescriptor: (_, name) =>
      owns(name) ? { value: columnNamed(attributes, name, side), enumerable: true, configurable: true } : undefined,
  });
}

/** An argument, or what it returns if it is a callback. */
export function called(argument: unknown, attributes: readonly Attribute[]): unknown {
  return isCallback(argument) ? argument(columnsOf(attributes)) : argument;
}

/** A verb's arguments, with each callback replaced by the one or several things that it returns. */
export function spread(args: readonly unknown[], attributes: readonly Attribute[]): readonly unknown[] {
  const flat: unknown[] = [];
  for (const argument of args) {
    const result = called(argument, attributes);
    if (Array.isArray(result)) for (const each of result) flat.push(each);
    else flat.push(result);
  }
  return flat;
}

/** One item of a verb, where a string names a column. `position` counts from 1. */
export function itemOf(analysis: Analysis, operand: unknown, position: number): Item {
  if (typeof operand === "string") {
    const attribute = analysis.named(operand);
    return attribute ? keep(attribute) : { name: operand, expression: invalid([]) };
  }
  const expression = analysis.operand(operand);
  if (!isColumn(operand)) return { name: `col${position}`, expression };
  const name = operand[NAME] ?? `col${position}`;
  const bare = operand[EXPRESSION].kind === "reference" && !operand[RENAMED] && expression.kind === "attribute";
  const source = bare ? attributesNamed(analysis.attributes, name).find(({ id }) => id === expression.id) : undefined;
  return { name, expression, source };
}

export function itemsOf(analysis: Analysis, args: readonly unknown[], firstPosition = 1): Item[] {
  return spread(args, analysis.attributes).map((operand, index) => itemOf(analysis, operand, firstPosition + index));
}

/** The columns that arguments name or refer to. */
export function attributesOf(analysis: Analysis, args: readonly unknown[]): Attribute[] {
  return itemsOf(analysis, args).flatMap(({ source, expression }) => {
    if (!source && expression.kind !== "invalid") {
      analysis.report({ message: `${analysis.verb} takes columns of the frame or their names, not computed values.` });
    }
    return source ?? [];
  });
}
