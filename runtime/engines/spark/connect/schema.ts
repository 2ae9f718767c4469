// The server's description of types, as ours.
import { unsupported } from "../../../errors/errors.js";
import { arrayOf, decimalOf, mapOf, STRING, structOf, VOID, withNullable } from "../../../types/data-type.js";
import type { DataType, Field, SimpleKind } from "../../../types/data-type.js";
import { collated, parseDataType } from "../../../types/ddl.js";
import type { FieldMessage, TypeMessage } from "./messages.js";

const UNITS = { yearMonthInterval: ["year", "month"], dayTimeInterval: ["day", "hour", "minute", "second"] };
const FOREIGN = new Set([undefined, "time", "geometry", "geography"]);

function typeOf(message: TypeMessage, column: string): DataType {
  const { kind } = message;
  const child = (inner: TypeMessage, nullable: boolean): DataType => withNullable(typeOf(inner, column), nullable);
  if (FOREIGN.has(kind) || (kind === "udt" && !message.udt.stored))
    throw unsupported(`The column \`${column}\``, `its type (${kind ?? "unknown"}) has no SparkType.`);
  switch (kind) {
    case "void":
      return VOID;
    case "decimal":
      return decimalOf(message.decimal.precision, message.decimal.scale);
    case "string":
      return collated(message.string.collation || undefined);
    case "char":
    case "varchar":
      return { ...STRING, limit: { length: message[kind].length, padded: kind === "char" } };
    case "yearMonthInterval":
    case "dayTimeInterval": {
      const [start, end] = [UNITS[kind][message[kind].start], UNITS[kind][message[kind].end]];
      return { kind, units: start === end ? start : `${start} to ${end}`, nullable: false };
    }
    case "array":
      return arrayOf(child(message.array.element, message.array.nullable));
    case "map":
      return mapOf(child(message.map.key, false), child(message.map.value, message.map.nullable));
    case "struct":
      return structOf(message.struct.fields.map((field) => fieldOf(field, column)));
    case "udt": {
      const { jvmClass, pythonClass } = message.udt;
      const stored = typeOf(message.udt.stored!, column);
      const udt = { ...(jvmClass && { class: jvmClass }), ...(pythonClass && { pyClass: pythonClass }) };
      return stored.kind === "struct" ? { ...stored, udt } : stored;
    }
    default:
      return { kind: kind as SimpleKind, nullable: false };
  }
}

export function fieldOf({ name, type, nullable, metadata }: FieldMessage, column = name): Field {
  // Spark shows char and varchar as string, and keeps what was declared beside it.
  const { comment, __CHAR_VARCHAR_TYPE_STRING: declared } = JSON.parse(metadata || "{}");
  const limited = type.kind === "string" && typeof declared === "string";
  return {
    name,
    type: withNullable(limited ? parseDataType(declared) : typeOf(type, column), nullable),
    ...(typeof comment === "string" && { comment }),
  };
}

export function fieldsOf(schema: TypeMessage): Field[] {
  return schema.struct.fields.map((field) => fieldOf(field));
}
