import { sparkError } from "../../errors/errors.js";
import { didYouMean } from "../../errors/suggest.js";
import { defineFunction } from "../../ir/definitions.js";
import { callOf, type Expression } from "../../ir/expression.js";
import { arrayOf, structOf, VOID, type StructDataType } from "../../types/data-type.js";
import { backticked, ddlOf } from "../../types/print.js";
import { sparkString } from "../../values/spark-literal.js";
import type { Row } from "../../values/value.js";
import * as p from "../parameters.js";

/** Its options are the fields' names. */
export const STRUCT = defineFunction<readonly string[]>({
  name: "struct",
  takes: [],
  rest: p.anything,
  handlesNulls: true,
  infallible: true,
  ignoresCollation: true,
  returns: ({ args, options }) => structOf(args.map(({ type }, index) => ({ name: options[index], type }))),
  spark: (sql, { options }) =>
    `named_struct(${sql.map((value, index) => `${sparkString(options[index])}, ${value}`).join(", ")})`,
  lazy: (fields) => (slots) => fields.map((field) => field(slots)),
});

/** Its option is the field's position. */
export const FIELD = defineFunction<number>({
  name: "getChild",
  takes: [p.struct],
  infallible: true,
  ignoresCollation: true,
  returns: ({ args, options }) => (args[0].type as StructDataType).fields[options].type,
  spark([struct], { args, options }) {
    const type = args[0].type as StructDataType;
    const { name } = type.fields[options];
    const twins = type.fields.filter((field) => field.name.toLowerCase() === name.toLowerCase());
    if (twins.length === 1) return `${struct}.${backticked(name)}`;
    // Spark would not tell names apart that differ only in case; a cast renames by position.
    const numbered = structOf(type.fields.map((field, index) => ({ ...field, name: `f${index}` })));
    return `CAST(${struct} AS ${ddlOf(numbered)}).f${options}`;
  },
  compile:
    ({ options }) =>
    (row: Row) =>
      row[options],
  exampleOptions: [0],
});

/** A struct's field by name. It throws a mistake. */
export function fieldOf(struct: Expression, name: string): Expression {
  const names = struct.type.kind === "struct" ? struct.type.fields.map((field) => field.name) : [];
  const index = names.indexOf(name);
  if (index < 0)
    throw sparkError("FIELD_NOT_FOUND", `The struct has no field \`${name}\`.${didYouMean(String(name), names)}`);
  if (index !== names.lastIndexOf(name)) {
    throw sparkError("AMBIGUOUS_REFERENCE_TO_FIELDS", `The struct has two fields called \`${name}\`.`);
  }
  return callOf(FIELD, [struct], index);
}

export const ARRAY = defineFunction({
  name: "array",
  takes: [],
  rest: p.peer(p.anything),
  prepare: ({ args }) => (args.length === 0 ? args : p.unified("array", args)),
  handlesNulls: true,
  infallible: true,
  ignoresCollation: true,
  returns: ({ args }) =>
    arrayOf(
      args.length === 0
        ? VOID
        : p.commonTypeOf(
            "array",
            args.map((arg) => arg.type),
          ),
    ),
  spark: "array",
  lazy: (items) => (slots) => items.map((item) => item(slots)),
});
