// SQL that gives values the forms that CSV and JSON files have on every engine.
import { holdsJson } from "../../../formats/json/from-json.js";
import { containsType, isNested, isNumeric, type DataType } from "../../../types/data-type.js";
import { rebuilt } from "../query/nested.js";

const ISO = "yyyy-MM-dd\\'T\\'HH:mm:ss.SSSSSS";

/** For a variant, `null` is a value, so one that is missing must be left out. */
export function omitsNulls(type: DataType): boolean {
  return containsType(type, ({ kind }) => kind === "variant");
}

/** A value that Spark's JSON writer spells as we do. */
export function forJson(sql: string, type: DataType, depth = 0): string {
  if (holdsJson(type)) return type.kind === "variant" ? sql : `parse_json(${sql})`;
  if (isNumeric(type) || type.kind === "boolean") return sql;
  if (!isNested(type)) return toText(sql, type);
  return rebuilt(sql, type, type, depth, (part, from, _, isKey) => (isKey ? toText : forJson)(part, from, depth + 1));
}

/** A value as a text of its own, such as a cell. */
export function toText(sql: string, type: DataType, depth = 0): string {
  if (isNested(type)) return `to_json(${forJson(sql, type, depth)}, map('ignoreNullFields', '${omitsNulls(type)}'))`;
  switch (type.kind) {
    case "binary":
      return `translate(base64(${sql}), '\\r\\n', '')`;
    case "timestamp":
      return `date_format(${sql}, '${ISO}X')`;
    case "timestampNtz":
      return `date_format(${sql}, '${ISO}')`;
    case "variant":
      return `to_json(${sql})`;
    default:
      return `CAST(${sql} AS string)`;
  }
}
