import { DoricError } from "../errors/errors.js";
import type { DataKind, DataType, Field } from "./data-type.js";

const JSON_NAMES: Partial<Record<DataKind, string>> = {
  int: "integer",
  timestampNtz: "timestamp_ntz",
  calendarInterval: "interval",
};
const SQL_NAMES: Partial<Record<DataKind, string>> = { byte: "tinyint", short: "smallint", int: "int", long: "bigint" };

/** The name in Spark's JSON and in schema trees. A nested type is named by its kind alone. */
export function typeName(type: DataType): string {
  if (type.kind === "decimal") return `decimal(${type.precision},${type.scale})`;
  if ("units" in type) return `interval ${type.units}`;
  if (type.kind === "string") {
    if (type.limit) return `${type.limit.padded ? "char" : "varchar"}(${type.limit.length})`;
    return type.collation ? `string collate ${type.collation}` : "string";
  }
  if (type.kind === "struct" && type.udt) {
    const className = (type.udt.class ?? type.udt.pyClass ?? "udt").replace(/^.*\./, "");
    return className.replace(/(?<=.)UDT$/, "").toLowerCase();
  }
  return JSON_NAMES[type.kind] ?? type.kind;
}

function spell(type: DataType, spellField: (field: Field) => string): string {
  if (type.kind === "array") return `array<${spell(type.element, spellField)}>`;
  if (type.kind === "map") return `map<${spell(type.key, spellField)},${spell(type.value, spellField)}>`;
  if (type.kind === "struct" && !type.udt) return `struct<${type.fields.map(spellField).join(",")}>`;
  return SQL_NAMES[type.kind] ?? typeName(type);
}

/** Spark's `simpleString`, never shortened. */
export function simpleString(type: DataType): string {
  return spell(type, (field) => `${field.name}:${simpleString(field.type)}`);
}

/** Refuses text that would reach Spark changed. */
export function sendable(text: string): string {
  if (text.isWellFormed()) return text;
  throw new DoricError(`Spark cannot take ${JSON.stringify(text)}: it has half a surrogate pair.`);
}

/** A name as Spark SQL quotes it. */
export function backticked(name: string): string {
  return `\`${sendable(name).replaceAll("`", "``")}\``;
}

/** The type as a Spark SQL cast writes it: names quoted, all nullable, without length limits. */
export function ddlOf(type: DataType): string {
  switch (type.kind) {
    case "array":
      return `array<${ddlOf(type.element)}>`;
    case "map":
      return `map<${ddlOf(type.key)},${ddlOf(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${backticked(field.name)}:${ddlOf(field.type)}`).join(",")}>`;
    default:
      return type.kind === "string" && type.limit ? "string" : simpleString(type);
  }
}

/** The type as TypeScript code names it, for messages. */
export function displayName(type: DataType): string {
  if (type.codec) return type.codec.name;
  switch (type.kind) {
    case "array":
      return `ArrayType(${displayName(type.element)})`;
    case "map":
      return `MapType(${displayName(type.key)}, ${displayName(type.value)})`;
    case "struct":
      return `StructType({ ${type.fields.map((field) => `${field.name}: ${displayName(field.type)}`).join(", ")} })`;
    case "decimal":
      return `DecimalType(${type.precision}, ${type.scale})`;
    case "timestampNtz":
      return "TimestampNTZType";
    default: {
      const name = typeName(type);
      return /^[a-z]+$/.test(name) ? `${name[0].toUpperCase()}${name.slice(1)}Type` : name;
    }
  }
}

/** The text of Spark's `printSchema()`. */
export function treeString(fields: readonly Field[]): string {
  const lines = ["root"];
  const add = (label: string, type: DataType, flag: string | undefined, prefix: string): void => {
    lines.push(`${prefix}-- ${label}: ${typeName(type)}${flag ? ` (${flag} = ${type.nullable})` : ""}`);
    const inner = `${prefix}    |`;
    if (type.kind === "array") add("element", type.element, "containsNull", inner);
    if (type.kind === "map") {
      add("key", type.key, undefined, inner);
      add("value", type.value, "valueContainsNull", inner);
    }
    if (type.kind === "struct" && !type.udt)
      for (const field of type.fields) add(field.name, field.type, "nullable", inner);
  };
  for (const field of fields) add(field.name, field.type, "nullable", " |");
  return `${lines.join("\n")}\n`;
}
