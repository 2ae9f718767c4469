import type { DataType } from "../../../types/data-type.js";
import { backticked } from "../../../types/print.js";
import { sparkString } from "../../../values/spark-literal.js";

/**
 * SQL that builds an array, map or struct of type `to` from one of type `from`, converting each part.
 * Fields go by position. `depth` keeps the variables of nested lambdas apart.
 */
export function rebuilt(
  sql: string,
  from: DataType,
  to: DataType,
  depth: number,
  convert: (part: string, from: DataType, to: DataType, isKey?: boolean) => string,
): string {
  const item = `part${depth}`;
  if (from.kind === "array" && to.kind === "array")
    return `transform(${sql}, ${item} -> ${convert(item, from.element, to.element)})`;
  if (from.kind === "map" && to.kind === "map") {
    const [key, value] = [
      convert(`${item}.key`, from.key, to.key, true),
      convert(`${item}.value`, from.value, to.value),
    ];
    return `map_from_entries(transform(map_entries(${sql}), ${item} -> struct(${key}, ${value})))`;
  }
  if (from.kind !== "struct" || to.kind !== "struct") return sql;
  const fields = from.fields.map(({ name, type }, index) => {
    const target = to.fields[index];
    return `${sparkString(target.name)}, ${convert(`${sql}.${backticked(name)}`, type, target.type)}`;
  });
  return `CASE WHEN ${sql} IS NOT NULL THEN named_struct(${fields.join(", ")}) END`;
}
