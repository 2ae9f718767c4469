// Creating tables, and ensureTable: what a Spark table can gain without being rewritten.
import { DoricMultiError, problem, type Problem } from "../../../errors/errors.js";
import { sameStorage, type DataType, type Field } from "../../../types/data-type.js";
import { backticked, simpleString } from "../../../types/print.js";
import type { TableDefinition } from "../../../types/table-definition.js";
import { sparkString } from "../../../values/spark-literal.js";
import type { Cluster } from "../cluster.js";
import type { FieldMessage } from "../connect/messages.js";
import { fieldOf } from "../connect/schema.js";
import { findColumns, tableSql } from "./catalog.js";

/** Unlike a cast's type, it keeps the lengths of char and varchar, and comments. */
function declared(type: DataType): string {
  if (type.kind === "array") return `array<${declared(type.element)}>`;
  if (type.kind === "map") return `map<${declared(type.key)}, ${declared(type.value)}>`;
  return type.kind === "struct" ? `struct<${columnList(type.fields)}>` : simpleString(type);
}

function columnList(fields: readonly Field[]): string {
  const column = ({ name, type, comment }: Field): string =>
    `${backticked(name)} ${declared(type)}${comment === undefined ? "" : ` COMMENT ${sparkString(comment.toWellFormed())}`}`;
  return fields.map(column).join(", ");
}

/** In the catalog's default format. */
export async function createTable(cluster: Cluster, table: TableDefinition): Promise<void> {
  const { fields, partitionBy } = table;
  const partitions = partitionBy.length > 0 ? ` PARTITIONED BY (${partitionBy.map(backticked).join(", ")})` : "";
  await cluster.run(`CREATE TABLE ${tableSql(table)} (${columnList(fields)})${partitions}`);
}

function refusals({ fields }: TableDefinition, live: readonly FieldMessage[]): Problem[] {
  const reasons = fields.flatMap(({ name, type, formerNames }) => {
    const column = live.find((each) => each.name === name);
    if (column) {
      const actual = fieldOf(column).type;
      if (sameStorage(actual, type)) return [];
      return `\`${name}\` is ${simpleString(actual)}, and a Spark table cannot change it to ${simpleString(type)}.`;
    }
    const former = live.find((each) => formerNames?.includes(each.name));
    if (former) return `\`${name}\` is still called \`${former.name}\`, and a Spark table cannot rename a column.`;
    return type.nullable ? [] : `\`${name}\` is new and not nullable, so the rows there have no value for it.`;
  });
  const claimed = new Set(fields.flatMap(({ name, formerNames = [] }) => [name, ...formerNames]));
  for (const { name } of live.filter((column) => !claimed.has(column.name)))
    reasons.push(`\`${name}\` is in the table but not in the schema, and a Spark table cannot drop a column.`);
  return reasons.map((reason) => problem("NOT_SUPPORTED_CHANGE_COLUMN", reason));
}

export async function ensureTable(cluster: Cluster, table: TableDefinition): Promise<string[]> {
  const live = await findColumns(cluster, table);
  if (!live) {
    await createTable(cluster, table);
    return [`Created the table \`${table.name}\`.`];
  }
  const problems = refusals(table, live);
  if (problems.length > 0) throw new DoricMultiError("ensureTable", problems);
  const added = table.fields.filter(({ name }) => !live.some((column) => column.name === name));
  if (added.length > 0) await cluster.run(`ALTER TABLE ${tableSql(table)} ADD COLUMNS (${columnList(added)})`);
  return added.map(({ name }) => `Added the column \`${name}\`.`);
}
