// The parameters that many functions share, and the coercions that go with them.
import type { Parameter } from "../ir/definitions.js";
import type { Expression } from "../ir/expression.js";
import * as t from "../types/data-type.js";
import type { ArrayDataType, DataType, MapDataType } from "../types/data-type.js";
import { displayName } from "../types/print.js";
import { commonType } from "../types/widening.js";
import { typeMismatch } from "./call.js";
import { castTo } from "./core/cast-function.js";

/** A parameter of built-in types. A custom type has none of its storage's functions. */
export function parameter(description: string, test: (type: DataType) => boolean, castTo?: DataType): Parameter {
  return { description, accepts: (type) => !type.codec && test(type), ...(castTo && { castTo }) };
}

export const anything: Parameter = { description: "a column", accepts: () => true };
export const ordered: Parameter = {
  description: "of a type that can be compared (no map or variant)",
  accepts: t.isOrdered,
};
export const boolean = parameter("a boolean", ({ kind }) => kind === "boolean", t.BOOLEAN);
export const text: Parameter = { ...parameter("a string", ({ kind }) => kind === "string"), castTo: t.STRING };
/** A string is taken as its UTF-8 bytes. */
export const bytes: Parameter = {
  ...parameter("binary or a string", ({ kind }) => kind === "binary" || kind === "string", t.BINARY),
  plainType: (_, value) => (typeof value === "string" ? t.STRING : t.BINARY),
};
export const int = parameter(
  "an int or a smaller whole number",
  (type) => t.isWhole(type) && type.kind !== "long",
  t.INT,
);
export const long = parameter("a whole number", t.isWhole, t.LONG);
export const double = parameter("a number", t.isNumeric, t.DOUBLE);
/** These two keep their own type. */
export const whole = parameter("a whole number", t.isWhole);
export const number = parameter("a number", t.isNumeric);
export const date = parameter("a date or a timestamp", t.isTemporal, t.DATE);
export const timestamp = parameter("a date or a timestamp", t.isTemporal, t.TIMESTAMP);
export const array = parameter("an array", ({ kind }) => kind === "array");
export const map = parameter("a map", ({ kind }) => kind === "map");
export const struct = parameter("a struct", ({ kind }) => kind === "struct");

/** A plain value here takes the type of the first operand that is a column. */
export function peer(base: Parameter): Parameter {
  return { ...base, plainType: (columns) => columns.find((each) => each && each.type.kind !== "void")?.type };
}

/** A plain value only. */
export function constant(base: Parameter, ...examples: unknown[]): Parameter {
  return { ...base, constant: true, ...(examples.length > 0 && { examples }) };
}

/** A lambda whose variables' types follow from the earlier arguments, and whose body fits `body`. */
export function lambdaOf(variables: NonNullable<Parameter["variables"]>, body: Parameter = anything): Parameter {
  return { ...body, variables };
}

export function elementOf(arg: Expression): DataType {
  return (arg.type as ArrayDataType).element ?? t.VOID;
}

export function mapTypeOf(arg: Expression): MapDataType {
  return arg.type.kind === "map" ? arg.type : t.mapOf(t.VOID, t.VOID);
}

/** The type that all of these widen to, nullable wherever one is. */
export function commonTypeOf(name: string, types: readonly DataType[]): DataType {
  return types.reduce((a, b) => {
    const common = commonType(a, b);
    if (common) return common;
    throw typeMismatch(`${name} needs operands of one type, but got ${displayName(a)} and ${displayName(b)}.`);
  });
}

/** The arguments, each cast to their common type. */
export function unified(name: string, args: readonly Expression[]): readonly Expression[] {
  if (args.every((arg) => arg.type === args[0].type)) return args;
  const common = commonTypeOf(
    name,
    args.map((arg) => arg.type),
  );
  return args.map((arg) => castTo(arg, common));
}

export function anyNullable(args: readonly Expression[]): boolean {
  return args.some((arg) => arg.type.nullable);
}
