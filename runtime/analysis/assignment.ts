// Fits values to the columns of a table that they are written to.
import { isColumn } from "../columns/column.js";
import { castTo } from "../columns/core/cast-function.js";
import { literalOf } from "../columns/literals.js";
import { DoricMultiError, problem, sparkError } from "../errors/errors.js";
import { didYouMean } from "../errors/suggest.js";
import type { ScalarFunction } from "../ir/definitions.js";
import { callOf, literal, type Expression } from "../ir/expression.js";
import { referTo, type Plan, type TableScan } from "../ir/plan.js";
import { castCannotFail } from "../types/cast-rules.js";
import {
  childTypes,
  isNested,
  isNumeric,
  isWhole,
  mapChildTypes,
  storageOf,
  type DataType,
  type Field,
} from "../types/data-type.js";
import { displayName } from "../types/print.js";
import type { TableDefinition } from "../types/table-definition.js";
import { commonType } from "../types/widening.js";
import { checkerOf, isRestricted, needsCheck, sparkCheck } from "../values/constraints.js";
import { explainMisfit } from "../values/misfit.js";
import { sparkString } from "../values/spark-literal.js";
import { Analysis, attributesNamed } from "./analysis.js";
import { called } from "./items.js";
import { checkPlacement, conditionOf } from "./placement.js";
import { project } from "./projection.js";

/** Holds a value to what its column allows beyond its storage: nulls, enums and lengths, at any depth. */
const FITS: ScalarFunction<Field> = {
  name: "fits",
  takes: [],
  handlesNulls: true,
  ignoresCollation: true,
  returns: ({ options }) => options.type,
  spark: ([value], { options }) => sparkCheck(value, options.type, sparkString(options.name)),
  compile({ options: { name, type } }) {
    const check = checkerOf(type);
    return (value) => {
      try {
        return check(value);
      } catch (error) {
        throw explainMisfit(
          error,
          (path) => `A value does not fit the column \`${name}${/^\w/.test(path) ? "." : ""}${path}\``,
        );
      }
    };
  },
  sqlite: ([value], { type }, { fallback }) =>
    !isNested(type) && !isRestricted(type) ? `coalesce(${value}, ${fallback})` : undefined,
};

function withoutLimits(type: DataType): DataType {
  return type.kind === "string" ? { ...type, limit: undefined } : mapChildTypes(type, withoutLimits);
}

/** Numbers are stored as Spark stores them: rounded to a decimal's scale, and an error if too large. */
function assignable(from: DataType, to: DataType): boolean {
  if (from.codec && to.codec && from.codec.name !== to.codec.name) return false;
  if (isNumeric(from) && isNumeric(to)) return !isWhole(to) || isWhole(from);
  if (isNested(from) && from.kind === to.kind) {
    const [sources, targets] = [childTypes(from), childTypes(to)];
    const names = (type: DataType): string =>
      JSON.stringify(type.kind === "struct" ? type.fields.map(({ name }) => name) : []);
    return names(from) === names(to) && sources.every((source, index) => assignable(source, targets[index]));
  }
  const [source, target] = [storageOf(from), withoutLimits(storageOf(to))];
  return (
    commonType(source, target) !== undefined &&
    castCannotFail(source, target) &&
    !(to.kind === "date" && from.kind.startsWith("time"))
  );
}

function assigned(analysis: Analysis, value: Expression, field: Field): Expression {
  if (value.kind === "invalid") return value;
  if (!assignable(value.type, field.type)) {
    const message = `The column \`${field.name}\` is ${displayName(field.type)}, and cannot hold ${displayName(value.type)}. Cast it first.`;
    return analysis.report(problem("INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST", message));
  }
  const stored = analysis.attempt(() => castTo(value, withoutLimits(storageOf(field.type)))) ?? value;
  return needsCheck(field.type) ? callOf(FITS, [stored], field) : stored;
}

/** Refuses names that a database could not tell apart. */
export function checkStorable(verb: string, name: string, fields: readonly Field[]): void {
  const problems: ReturnType<typeof problem>[] = [];
  const visit = (type: DataType): void => {
    const seen = new Map<string, string>();
    for (const field of type.kind === "struct" ? type.fields : []) {
      const twin = seen.get(field.name.toLowerCase());
      seen.set(field.name.toLowerCase(), field.name);
      if (twin !== undefined)
        problems.push(problem("COLUMN_ALREADY_EXISTS", `${name} cannot store both \`${twin}\` and \`${field.name}\`.`));
    }
    childTypes(type).forEach(visit);
  };
  visit({ kind: "struct", fields, nullable: false });
  if (fields.length === 0)
    throw sparkError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", `${name} has no columns, so it cannot be stored.`);
  if (problems.length > 0) throw new DoricMultiError(verb, problems);
}

/** A frame's rows with a table's columns, matched by name. A nullable column may be missing. */
export function rowsFor(verb: string, plan: Plan, table: TableDefinition): Plan {
  const analysis = new Analysis(verb, plan.output);
  const names = table.fields.map((field) => field.name);
  for (const { name } of plan.output.filter((each) => !names.includes(each.name))) {
    const message = `The table \`${table.name}\` has no column \`${name}\`.${didYouMean(name, names)}`;
    analysis.report(problem("INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS", message));
  }
  const items = table.fields.flatMap((field) => {
    const { name, type } = field;
    if (type.nullable && attributesNamed(plan.output, name).length === 0)
      return { name, expression: literal(null, type) };
    const source = analysis.named(name);
    return source ? { name, expression: assigned(analysis, referTo(source), field) } : [];
  });
  analysis.check();
  return project(plan, items);
}

/** The rows of a table that an update or a delete applies to, and their new values by column name. */
export interface Change {
  readonly scan: TableScan;
  readonly where: Expression;
  readonly values: ReadonlyMap<string, Expression>;
}

export function changeOf(verb: "update" | "delete", scan: TableScan, changes: unknown, condition: unknown): Change {
  const analysis = new Analysis(verb, scan.output);
  const values = new Map<string, Expression>();
  for (const [name, given] of Object.entries(called(changes, scan.output) ?? {})) {
    const field = given === undefined ? undefined : analysis.named(name);
    if (!field) continue;
    const value = isColumn(given) ? analysis.operand(given) : analysis.attempt(() => literalOf(given, field.type));
    if (!value) continue;
    checkPlacement(analysis, value, 0);
    values.set(name, assigned(analysis, value, field));
  }
  if (condition === undefined)
    analysis.report({ message: `${verb} needs a condition. For every row, pass lit(true).` });
  const where = conditionOf(analysis, called(condition ?? true, scan.output));
  analysis.check();
  return { scan, where, values };
}
