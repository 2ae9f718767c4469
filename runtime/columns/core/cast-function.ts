import { unsupported } from "../../errors/errors.js";
import { defineFunction } from "../../ir/definitions.js";
import { callOf, literal, type Expression } from "../../ir/expression.js";
import { castCannotFail } from "../../types/cast-rules.js";
import {
  childTypes,
  isFloating,
  isNested,
  isTemporal,
  isWhole,
  mapChildTypes,
  sameStorage,
  withNullable,
  type DataType,
} from "../../types/data-type.js";
import { ddlOf, displayName } from "../../types/print.js";
import { asDecimal } from "../../types/widening.js";
import { converterOf } from "../../values/cast.js";
import { powerOfTen } from "../../values/decimal.js";
import { sparkString } from "../../values/spark-literal.js";
import { WHOLE_MAX } from "../../values/value.js";

/** The digits that a double always holds exactly. */
const EXACT_DOUBLE_DIGITS = 15;

export interface CastOptions {
  readonly to: DataType;
  /** Null in place of an error, as Spark's `try_cast`. */
  readonly lenient: boolean;
}

/** The target, nullable wherever the source is. */
function castResult(from: DataType, to: DataType): DataType {
  const sources = childTypes(from);
  const nested = isNested(from) && from.kind === to.kind && !to.codec;
  const target = nested ? mapChildTypes(to, (child, index) => castResult(sources[index], child)) : to;
  return withNullable(target, from.nullable || to.nullable);
}

/** What `try_cast` makes of its target. A codec is written for its storage as declared, so that stays as it is. */
function loosened(type: DataType): DataType {
  return withNullable(type.codec ? type : mapChildTypes(type, loosened), true);
}

/** Keeps the strings of a list. Any other is made to fail as a number, since `raise_error` has an error class of its own. */
function sparkMembership(text: string, values: readonly string[], lenient: boolean): string {
  const refusal = lenient ? "NULL" : "CAST(CAST(concat('not an allowed string: ', text) AS int) AS string)";
  const outside = values.length > 0 ? `text NOT IN (${values.map(sparkString).join(", ")})` : "text IS NOT NULL";
  return `transform(array(${text}), text -> CASE WHEN ${outside} THEN ${refusal} ELSE text END)[0]`;
}

function sqliteCast(value: string, from: DataType, to: DataType, fallback: string): string | undefined {
  const within = (limit: number, native: string, least = -limit): string =>
    `CASE WHEN ${value} NOT BETWEEN ${least} AND ${limit} THEN ${fallback} ELSE ${native} END`;
  if (isWhole(from) && to.kind === "boolean") return `(${value} <> 0)`;
  if (!castCannotFail(from, to)) {
    if (!isWhole(from) || !isWhole(to)) return undefined;
    const max = WHOLE_MAX[to.kind as keyof typeof WHOLE_MAX];
    return within(max, value, -max - 1);
  }
  if (sameStorage(from, to) || from.kind === "void" || (from.kind === "float" && to.kind === "double")) return value;
  if (isTemporal(to)) return from.kind === "date" || to.kind === "date" ? undefined : value;
  if (to.kind === "string") return isWhole(from) ? `CAST(${value} AS TEXT)` : undefined;
  const integral = isWhole(from) || from.kind === "boolean";
  if (integral && to.kind === "double") return `(${value} * 1.0)`;
  if (from.kind === "decimal" && to.kind === "double" && from.scale <= EXACT_DOUBLE_DIGITS) {
    // Two exact doubles give a quotient that is rounded once.
    const quotient = `(${value} / ${powerOfTen(from.scale)}.0)`;
    return from.precision <= EXACT_DOUBLE_DIGITS ? quotient : within(Number.MAX_SAFE_INTEGER, quotient);
  }
  const exact = (type: DataType): boolean => isWhole(type) || type.kind === "decimal";
  return (integral || exact(from)) && exact(to) && asDecimal(from).scale === asDecimal(to).scale ? value : undefined;
}

export const CAST = defineFunction<CastOptions>({
  name: "cast",
  takes: [{ description: "a column", accepts: () => true }],
  returns({ args: [{ type: from }], options: { to, lenient } }) {
    const type = castResult(from, lenient ? loosened(to) : to);
    return withNullable(type, type.nullable || (isFloating(from) && to.kind === "decimal"));
  },
  infallible: ({ args, options }) => options.lenient || castCannotFail(args[0].type, options.to),
  ignoresCollation: true,
  spark([value], { args: [{ type: from }], options: { to, lenient } }) {
    const cast = sameStorage(from, to) ? value : `${lenient ? "TRY_CAST" : "CAST"}(${value} AS ${ddlOf(to)})`;
    const listed = to.kind === "string" && !castCannotFail(from, to) && to.values;
    return listed ? sparkMembership(cast, listed, lenient) : cast;
  },
  compile({ args: [{ type: from }], options: { to, lenient } }) {
    const convert = converterOf(from, to, lenient);
    if (convert) return convert;
    throw unsupported(`A cast from ${displayName(from)} to ${displayName(to)} outside Spark`, "only a cluster has it.");
  },
  sqlite: ([value], { args, options }, { fallback }) => sqliteCast(value, args[0].type, options.to, fallback),
  sqliteUnchecked([value], { args: [{ type: from }], options: { to } }) {
    if (!(isWhole(from) || from.kind === "decimal") || to.kind !== "decimal" || !castCannotFail(from, to))
      return undefined;
    const shift = to.scale - asDecimal(from).scale;
    return shift === 0 ? value : shift > 0 && shift <= 18 ? `(${value} * ${powerOfTen(shift)})` : undefined;
  },
});

/** The coercion of an operand: a cast that leaves nullability as it is, and is left out where it would do nothing. */
export function castTo(expression: Expression, type: DataType): Expression {
  if (sameStorage(expression.type, type)) return expression;
  // A plain string yields to a collated one, and Spark must still see the collation.
  if (expression.type.kind === "string" && type.kind === "string" && !type.collation) return expression;
  const cast = callOf(CAST, [expression], { to: notNullable(type), lenient: false });
  if (expression.kind !== "literal") return cast;
  if (expression.value === null) return literal(null, cast.type);
  const convert = converterOf(expression.type, type);
  return convert ? literal(convert(expression.value), cast.type) : cast;
}

function notNullable(type: DataType): DataType {
  return withNullable(type.codec ? type : mapChildTypes(type, notNullable), false);
}
