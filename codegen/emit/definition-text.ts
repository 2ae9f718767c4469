import type { DataType, Field } from "../../runtime/types/data-type.js";
import { typeName } from "../../runtime/types/print.js";
import { isJson, type Column, type TableModel } from "../model.js";
import { bracketed, quoted } from "./text.js";

/** An object literal, without the properties that have no value. */
function object(properties: Record<string, string | boolean | undefined>, width?: number): string {
  const given = Object.entries(properties).filter(([, value]) => value !== undefined);
  const items = given.map(([key, value]) => `${key}: ${value}`);
  return bracketed("{}", items, ",", width);
}

const optional = (text: string | undefined): string | undefined => (text === undefined ? undefined : quoted(text));

function strings(items: readonly string[] | undefined): string | undefined {
  return items?.length ? bracketed("[]", items.map(quoted)) : undefined;
}

/** The data that `defineTable` takes. Its format is that of `runtime/codegen-v1.ts`, and may only grow. */
export function definitionText(table: TableModel, customType: (column: Column) => string | undefined): string {
  const indexes = table.indexes?.flatMap((index) => strings(index) ?? []);
  const fields = table.columns.map((column) => fieldText(column, customType(column)));
  return object(
    {
      nameParts: table.nameParts.length > 1 ? strings(table.nameParts) : undefined,
      key: strings(table.key),
      indexes: indexes?.length ? bracketed("[]", indexes) : undefined,
      partitionBy: strings(table.partitionBy),
      fields: bracketed("[]", fields, ",", 0),
    },
    0,
  );
}

function fieldText({ name, type, comment, formerNames }: Column, custom?: string): string {
  return object({
    name: quoted(name),
    type: typeData(type),
    nullable: type.nullable,
    metadata: comment === undefined ? undefined : object({ comment: quoted(comment) }),
    formerNames: strings(formerNames),
    custom,
  });
}

function typeData(type: DataType): string {
  if (isJson(type)) return object({ type: '"json"' });
  switch (type.kind) {
    case "array":
      return object({ type: '"array"', elementType: typeData(type.element), containsNull: type.element.nullable });
    case "map":
      return object({
        type: '"map"',
        keyType: typeData(type.key),
        valueType: typeData(type.value),
        valueContainsNull: type.value.nullable,
      });
    case "struct": {
      const fields = type.fields.map((field: Field) => fieldText(field));
      const sqlType = object({ type: '"struct"', fields: bracketed("[]", fields) });
      if (!type.udt) return sqlType;
      return object({ type: '"udt"', class: optional(type.udt.class), pyClass: optional(type.udt.pyClass), sqlType });
    }
    default:
      if (type.kind === "string" && type.values) return object({ type: '"enum"', values: strings(type.values) });
      return quoted(typeName(type));
  }
}
