import { types as is } from "node:util";
import { DoricError, preview, sparkError } from "../errors/errors.js";
import { literal, type Literal } from "../ir/expression.js";
import * as t from "../types/data-type.js";
import type { DataType } from "../types/data-type.js";
import { displayName } from "../types/print.js";
import { digitCount, parseDecimal, rescale } from "../values/decimal.js";
import { encoderOf, type Encoder } from "../values/encode.js";
import { explainMisfit } from "../values/misfit.js";

/** An unfinished builder or a sort key, which has this to say when it is used as a value. */
export const NOT_A_VALUE = Symbol("not a value");

const encoders = new WeakMap<DataType, Encoder>();

function refuseBuilder(value: unknown): void {
  if (typeof value === "object" && value !== null && NOT_A_VALUE in value)
    throw new DoricError(String(value[NOT_A_VALUE]));
}

/** The type that `lit` gives a value. */
export function inferType(value: unknown): DataType {
  if (typeof value === "number") return Object.is(value | 0, value) ? t.INT : t.DOUBLE;
  if (typeof value === "string") return t.STRING;
  if (typeof value === "bigint") return t.LONG;
  if (typeof value === "boolean") return t.BOOLEAN;
  if (value === null) return t.VOID;
  if (is.isDate(value)) return t.TIMESTAMP;
  if (is.isUint8Array(value)) return t.BINARY;
  refuseBuilder(value);
  const advice = value === undefined ? "Is a column's name misspelt?" : "Give its type, as in lit(value, Type).";
  throw sparkError(
    "UNSUPPORTED_FEATURE.LITERAL_TYPE",
    `${preview(value)} is neither a column nor a plain value. ${advice}`,
  );
}

/** A user's value as a literal of exactly this type. */
export function literalOf(value: unknown, type: DataType = inferType(value)): Literal {
  if (value === null) return literal(null, type);
  if (value === undefined) inferType(value);
  refuseBuilder(value);
  let encode = encoders.get(type);
  if (!encode) encoders.set(type, (encode = encoderOf(type)));
  try {
    return literal(encode(value), type);
  } catch (error) {
    throw explainMisfit(error, (path) => `A value does not fit ${displayName(type)}${path && `, at ${path}`}`);
  }
}

/** A number with its own digits, as an SQL literal has them. */
function decimalLiteral(value: unknown): Literal {
  if (typeof value === "bigint" || (typeof value === "number" && (value | 0) === value))
    return literalOf(value, typeof value === "bigint" ? t.LONG : t.INT);
  const parsed = typeof value === "string" || typeof value === "number" ? parseDecimal(String(value)) : undefined;
  if (!parsed) throw sparkError("CAST_INVALID_INPUT", `${preview(value)} is not a decimal number.`);
  const scale = Math.max(parsed.scale, 0);
  const unscaled = rescale(parsed.unscaled, parsed.scale, scale);
  return literal(unscaled, t.decimalOf(Math.max(digitCount(unscaled), scale), scale));
}

/** A plain value that stands beside a column of this type. */
export function literalBeside(value: unknown, beside: DataType | undefined): Literal {
  if (beside === undefined || beside.kind === "void") return literalOf(value);
  if (value === null) return literal(null, beside);
  if (beside.kind === "decimal" && !beside.codec) return decimalLiteral(value);
  // Text longer than a column's limit can still be compared with it.
  const tooLong =
    beside.kind === "string" && beside.limit && typeof value === "string" && value.length > beside.limit.length;
  return literalOf(value, t.withNullable(tooLong ? { ...beside, limit: undefined } : beside, false));
}
