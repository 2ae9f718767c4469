import { createHash } from "node:crypto";
import { DoricError } from "../../../errors/errors.js";
import { isOrdered, isWhole, storageOf, structOf, type Field } from "../../../types/data-type.js";
import { toSparkJson } from "../../../types/spark-json.js";
import type { TableDefinition } from "../../../types/table-definition.js";
import type { Connection } from "../connection.js";
import { declaredType, quoted } from "../forms/stored.js";
import { refuseCollated } from "../query/scalars.js";
import { FORMAT_VERSION, hasSideTable, liveTable, OWN_MARK, reservedName, SIDE_TABLE, tableName } from "./catalog.js";

const SIDE_TABLE_SQL = `CREATE TABLE IF NOT EXISTS main.${SIDE_TABLE} (
  name TEXT PRIMARY KEY COLLATE NOCASE,
  format_version INTEGER NOT NULL,
  spark_schema TEXT NOT NULL
)`;

/** Records the Spark types of a table's columns. The side table is made by the first write. */
export function recordTypes(connection: Connection, name: string, fields: readonly Field[]): void {
  const schema = JSON.stringify(toSparkJson(storageOf(structOf(fields.map(({ name, type }) => ({ name, type }))))));
  connection.db.exec(SIDE_TABLE_SQL);
  connection.run(`INSERT OR REPLACE INTO main.${SIDE_TABLE} VALUES (?, ?, ?)`, name, BigInt(FORMAT_VERSION), schema);
}

export function createSql({ name, fields, key }: TableDefinition): string {
  const columns = fields.map(({ name, type }) => {
    const isKey = key.includes(name);
    if (isKey) refuseCollated("A key", type);
    if (isKey && !isOrdered(type))
      throw new DoricError(`The column \`${name}\` cannot be part of a key, since its values cannot be compared.`);
    // SQLite makes up a value for a null in an INTEGER PRIMARY KEY, and refuses one in an INT.
    const declared =
      isKey && declaredType(type) === "INTEGER" && (type.nullable || !isWhole(type)) ? "INT" : declaredType(type);
    return `${quoted(name)} ${declared}${type.nullable && !isKey ? "" : " NOT NULL"}`;
  });
  if (key.length > 0) columns.push(`PRIMARY KEY (${key.map(quoted).join(", ")})`);
  return `CREATE TABLE ${quoted(name)} ${OWN_MARK}\n  ${columns.join(",\n  ")}\n) STRICT`;
}

/** Adds the definition's indexes that the table lacks, and says which. */
export function addIndexes(connection: Connection, { name, indexes }: TableDefinition): string[] {
  const existing = new Set(liveTable(connection, name)?.indexes.map((columns) => JSON.stringify(columns)));
  return indexes.flatMap((columns) => {
    if (existing.size === existing.add(JSON.stringify(columns)).size) return [];
    // Joined names alone could be those of another table's index.
    const digest = createHash("sha256")
      .update(JSON.stringify([name, columns, existing.size]))
      .digest("hex")
      .slice(0, 8);
    connection.db.exec(
      `CREATE INDEX main.${quoted([name, ...columns, digest].join("_"))} ON ${quoted(name)} (${columns.map(quoted).join(", ")})`,
    );
    return `Added an index on ${columns.map((column) => `\`${column}\``).join(", ")}.`;
  });
}

/** Indexes are left to the caller, since building them after a load is quicker. */
export function createTable(connection: Connection, definition: TableDefinition): void {
  if (/^sqlite_/i.test(definition.name)) throw reservedName(definition.name);
  connection.db.exec(createSql(definition));
  recordTypes(connection, definition.name, definition.fields);
}

export function dropTable(connection: Connection, name: string): void {
  if (liveTable(connection, name)) connection.db.exec(`DROP TABLE ${tableName(name)}`);
  if (hasSideTable(connection)) connection.run(`DELETE FROM main.${SIDE_TABLE} WHERE name = ?`, name);
}
