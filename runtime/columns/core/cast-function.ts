import { DoricError } from "../../errors/errors.js";
import { defineFunction } from "../../ir/definitions.js";
import { callOf, literal, type Expression } from "../../ir/expression.js";
import { castCannotFail } from "../../types/cast-rules.js";
import {
  childTypes,
  isNested,
  isWhole,
  mapChildTypes,
  sameStorage,
  withNullable,
  type DataType,
} from "../../types/data-type.js";
import { ddlOf } from "../../types/print.js";
import { asDecimal } from "../../types/widening.js";
import { converterOf } from "../../values/cast.js";
import { powerOfTen } from "../../values/decimal.js";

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

export const CAST = defineFunction<CastOptions>({
  name: "cast",
  takes: [{ description: "a column", accepts: () => true }],
  returns({ args, options: { to, lenient } }) {
    const type = castResult(args[0].type, to);
    return lenient ? withNullable(type, true) : type;
  },
  infallible: ({ args, options }) => options.lenient || castCannotFail(args[0].type, options.to),
  ignoresCollation: true,
  spark([value], { args, options: { to, lenient } }) {
    return sameStorage(args[0].type, to) ? value : `${lenient ? "TRY_CAST" : "CAST"}(${value} AS ${ddlOf(to)})`;
  },
  compile({ args, options }) {
    const convert = converterOf(args[0].type, options.to)!;
    if (!options.lenient) return convert;
    return (value) => {
      try {
        return convert(value);
      } catch (error) {
        if (error instanceof DoricError) return null;
        throw error;
      }
    };
  },
  sqlite([value], { args: [{ type: from }], options: { to } }) {
    if (!castCannotFail(from, to)) return undefined;
    const integral = isWhole(from) || from.kind === "boolean";
    if (sameStorage(from, to) || from.kind === "void" || (from.kind === "float" && to.kind === "double")) return value;
    if (integral && to.kind === "double") return `(${value} * 1.0)`;
    const exact = (type: DataType): boolean => isWhole(type) || type.kind === "decimal";
    if (!(integral || exact(from)) || !exact(to)) return undefined;
    return asDecimal(from).scale === asDecimal(to).scale ? value : undefined;
  },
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
  return literal(expression.value === null ? null : converterOf(expression.type, type)!(expression.value), cast.type);
}

function notNullable(type: DataType): DataType {
  return withNullable(type.codec ? type : mapChildTypes(type, notNullable), false);
}
