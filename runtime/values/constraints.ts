// What a type allows beyond its storage: nulls, the values of an enum, and the length of char and varchar.
import { childTypes, containsType, type DataType } from "../types/data-type.js";
import { backticked } from "../types/print.js";
import { unexpectedNull } from "./decode.js";
import { stringCheck } from "./encode.js";
import { inside, mapItems } from "./misfit.js";
import { sparkString } from "./spark-literal.js";
import type { Entry, Row, Value, ValueFunction } from "./value.js";

type Checker = (value: Value) => Value;

export function isRestricted(type: DataType): boolean {
  return type.kind === "string" && !!(type.values ?? type.limit);
}

/** Nullability is not to be trusted, since `col` can declare any. */
export function needsCheck(type: DataType): boolean {
  return containsType(type, (each) => !each.nullable || isRestricted(each));
}

function presentChecker(type: DataType): ValueFunction {
  const inner = childTypes(type).map(checkerOf);
  switch (type.kind) {
    case "string":
      return stringCheck(type);
    case "array":
      return (items: Row) => mapItems(items, inner[0]);
    case "map":
      return (entries: readonly Entry[]) => mapItems(entries, ([key, value]) => [inner[0](key), inner[1](value)]);
    case "struct":
      return (row: Row) =>
        type.fields.map(({ name }, index) => {
          try {
            return inner[index](row[index]);
          } catch (error) {
            throw inside(`.${name}`, error);
          }
        });
    default:
      return (value: Value) => value;
  }
}

/** Gives a value as it is stored, or throws a `Misfit`. */
export function checkerOf(type: DataType): Checker {
  const check = presentChecker(type) as Checker;
  return (value) => (value !== null ? check(value) : type.nullable ? null : unexpectedNull());
}

/** The same check in Spark SQL. Its error's text starts with the class in brackets, and names `column`, a literal. */
export function sparkCheck(value: string, type: DataType, column: string, depth = 0): string {
  if (!needsCheck(type)) return value;
  const fail = (errorClass: string, reason: string): string =>
    `raise_error(concat('[${errorClass}] A value does not fit the column \`', ${column}, '\`: ', ${reason}))`;
  const item = `item${depth}`;
  const check = (sql: string, inner: DataType): string => sparkCheck(sql, inner, column, depth + 1);
  const cases = [
    `WHEN ${value} IS NULL THEN ${type.nullable ? "NULL" : fail("NOT_NULL_ASSERT_VIOLATION", "'the value is null, but its type is not nullable.'")}`,
  ];
  let result = value;
  if (type.kind === "string" && type.values) {
    cases.push(
      `WHEN ${value} NOT IN (${type.values.map(sparkString).join(", ")}) THEN ${fail("CAST_INVALID_INPUT", `${value}, ' is not one of its values.'`)}`,
    );
  }
  if (type.kind === "string" && type.limit) {
    const { length, padded } = type.limit;
    cases.push(
      `WHEN length(rtrim(${value})) > ${length} THEN ${fail("EXCEED_LIMIT_LENGTH", `${value}, ' is too long.'`)}`,
    );
    result = padded ? `rpad(${value}, ${length}, ' ')` : `left(${value}, ${length})`;
  }
  if (type.kind === "array") result = `transform(${value}, ${item} -> ${check(item, type.element)})`;
  if (type.kind === "map") {
    const pair = `struct(${check(`${item}.key`, type.key)}, ${check(`${item}.value`, type.value)})`;
    result = `map_from_entries(transform(map_entries(${value}), ${item} -> ${pair}))`;
  }
  if (type.kind === "struct") {
    const fields = type.fields.map(
      ({ name, type }) => `${sparkString(name)}, ${check(`${value}.${backticked(name)}`, type)}`,
    );
    result = `named_struct(${fields.join(", ")})`;
  }
  return `CASE ${cases.join(" ")} ELSE ${result} END`;
}
