import { handleOf, isTable, type TableInfo } from "../columns/table.js";
import { newAttribute, type Attribute } from "../ir/plan.js";
import type { TableField } from "../types/table-definition.js";
import { fieldsOf } from "../types/type-object.js";
import type { Shape } from "../types/typing.js";

export function attributesFor(fields: readonly TableField[], table?: string): Attribute[] {
  return fields.map(({ name, type }) => newAttribute(name, type, table));
}

/** The columns of a table or a shape, and the name that a table's accessors go by. */
export function schemaFrom(source: TableInfo | Shape): { fields: readonly TableField[]; table: string | undefined } {
  if (!isTable(source)) return { fields: fieldsOf(source), table: undefined };
  const { name, definition } = handleOf(source);
  return { fields: definition.fields, table: name };
}
