// What the array and map families have in common.
import { sparkError, unsupported } from "../../../errors/errors.js";

import type { Application, Parameter } from "../../../ir/definitions.js";
import type { Expression } from "../../../ir/expression.js";
import { arrayOf, containsType, isFloating, isOrdered, withNullable, type DataType } from "../../../types/data-type.js";
import { displayName } from "../../../types/print.js";
import { identityOf, repeatedKey } from "../../../values/compare.js";
import { textOf } from "../../../values/to-text.js";
import type { Entry, Value } from "../../../values/value.js";
import { typeMismatch } from "../../call.js";
import { castTo } from "../../core/cast-function.js";
import * as p from "../../parameters.js";

/** Spark's limit on an array's length, and the most that we build in one value in JavaScript. */
const LONGEST_IN_SPARK = 2_147_483_632;
const LONGEST_HERE = 30_000_000;

export const orderedArray = p.parameter(
  "an array of values that can be compared",
  (type) => type.kind === "array" && isOrdered(type),
);

/** A plain value here is an element of the first operand. */
export const element: Parameter = { ...p.anything, plainType: ([array]) => array && p.elementOf(array) };

export const orderedElement: Parameter = { ...element, ...p.ordered };

/** The type of the first operand, for a function that gives some of its elements. */
export function sameAsSubject({ args }: Pick<Application, "args">): DataType {
  return args[0].type;
}

/** An array and a value, cast so that the value can be an element. */
export function withElement(name: string, [array, value]: readonly Expression[]): Expression[] {
  const common = p.commonTypeOf(name, [p.elementOf(array), value.type]);
  return [castTo(array, arrayOf(common)), castTo(value, common)];
}

/** Spark's sets tell -0 from 0, though not inside an array or a struct. */
export function setIdentity(type: DataType): (value: Value) => unknown {
  return isFloating(type) ? (value) => (Object.is(value, -0) ? "-0" : value) : identityOf;
}

export function checkLength(name: string, length: number | bigint): number {
  if (length > LONGEST_IN_SPARK)
    throw sparkError("COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER", `${name} cannot make an array of ${length} elements.`);
  if (length > LONGEST_HERE)
    throw unsupported(`An array of ${length} elements`, `outside Spark, ${name} makes at most ${LONGEST_HERE}.`);
  return Number(length);
}

/** A type as that of a map's keys. */
export function keyType(name: string, type: DataType): DataType {
  if (type.kind !== "void" && !containsType(type, ({ kind }) => kind === "map" || kind === "variant"))
    return withNullable(type, false);
  throw typeMismatch(`${name} cannot make a map whose keys are ${displayName(type)}.`);
}

/** Gives the entries of a new map back, or raises Spark's error for a null or repeated key. */
export function entryCheck(type: DataType): (entries: readonly Entry[]) => readonly Entry[] {
  const text = textOf(type.kind === "map" ? type.key : type);
  return (entries) => {
    const firstNull = entries.findIndex(([key]) => key === null);
    const repeated = repeatedKey(firstNull < 0 ? entries : entries.slice(0, firstNull));
    if (repeated !== undefined) throw sparkError("DUPLICATED_MAP_KEY", `A map has the key ${text(repeated)} twice.`);
    if (firstNull >= 0) throw sparkError("NULL_MAP_KEY", "A map's key cannot be null.");
    return entries;
  };
}

/** As `entryCheck`, for a map that Spark builds entry by entry. There, a key of -0 becomes 0. */
export function entryBuilder(type: DataType): (entries: readonly Entry[]) => readonly Entry[] {
  const checked = entryCheck(type);
  if (type.kind !== "map" || !isFloating(type.key)) return checked;
  return (entries) => checked(entries).map(([key, value]) => [key === 0 ? 0 : key, value]);
}
