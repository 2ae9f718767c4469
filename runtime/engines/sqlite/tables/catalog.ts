// What a database says about its tables. Reading it never writes.
import { DoricError, sparkError } from "../../../errors/errors.js";
import { didYouMean } from "../../../errors/suggest.js";
import * as t from "../../../types/data-type.js";
import type { DataType, Field } from "../../../types/data-type.js";
import { fromSparkJson } from "../../../types/spark-json.js";
import type { TableDefinition } from "../../../types/table-definition.js";
import type { Connection } from "../connection.js";
import { quoted, type SqlValue } from "../forms/stored.js";

/** The version of the stored forms that this code writes, and the newest that it reads. */
export const FORMAT_VERSION = 1;
export const SIDE_TABLE = "doric_gen_tables";
/** Opens the column list of our tables. SQLite keeps it, so a table that another program made anew is not taken for ours. */
export const OWN_MARK = "(/* doric-gen */";

export interface LiveColumn {
  readonly name: string;
  /** In upper case. */
  readonly declared: string;
  readonly notNull: boolean;
  readonly defaultSql: string;
  /** Its place in the primary key, from 1; 0 if it has none. */
  readonly keyPosition: number;
  /** An INTEGER PRIMARY KEY that is the table's rowid, and so always holds an integer. */
  readonly isRowId: boolean;
  readonly generated: boolean;
  /** Its Spark type, if this package made the column. */
  readonly own: DataType | undefined;
}

export interface LiveTable {
  readonly name: string;
  readonly isView: boolean;
  /** Whether this package made it. */
  readonly isOwn: boolean;
  readonly isStrict: boolean;
  /** Whether a constraint may say what to do about a conflict. */
  readonly resolvesConflicts: boolean;
  readonly columns: readonly LiveColumn[];
  readonly key: readonly string[];
  readonly indexes: readonly (readonly string[])[];
}

export function tableName(name: string): string {
  return `main.${quoted(name)}`;
}

export function tableNames(connection: Connection): string[] {
  const sql =
    "SELECT name FROM main.sqlite_schema WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' AND name <> ? ORDER BY name";
  return connection.all(sql, SIDE_TABLE).map(([name]) => String(name));
}

export function notFound(connection: Connection, name: string): DoricError {
  const suggestion = didYouMean(name, tableNames(connection));
  return sparkError(
    "TABLE_OR_VIEW_NOT_FOUND",
    `The table \`${name}\` does not exist. insert and ensureTable create it.${suggestion}`,
  );
}

export function reservedName(name: string): DoricError {
  return new DoricError(`The name \`${name}\` is reserved, so no table can have it.`);
}

export function hasSideTable(connection: Connection): boolean {
  return connection.all("SELECT 1 FROM main.sqlite_schema WHERE name = ?", SIDE_TABLE).length > 0;
}

function recordedFields(connection: Connection, name: string): readonly Field[] {
  const [record] = hasSideTable(connection)
    ? connection.all(`SELECT format_version, spark_schema FROM main.${SIDE_TABLE} WHERE name = ?`, name)
    : [];
  if (!record)
    throw new DoricError(
      `The table \`${name}\` was made by doric-gen, but has no row in ${SIDE_TABLE}. If it was renamed, rename it there too.`,
    );
  const [version, schema] = record;
  if (Number(version) > FORMAT_VERSION) {
    throw new DoricError(
      `The table \`${name}\` in ${connection.path} has storage format ${version}, and this doric-gen reads up to ${FORMAT_VERSION}. Upgrade doric-gen.`,
    );
  }
  return (fromSparkJson(JSON.parse(String(schema))) as t.StructDataType).fields;
}

/** The tables with a foreign key to this one, each with what deleting a row here does to it. */
export function referrersOf(connection: Connection, name: string): { table: string; onDelete: string }[] {
  const sql = `SELECT s.name, k.on_delete FROM main.sqlite_schema s, pragma_foreign_key_list(s.name, 'main') k
    WHERE s.type = 'table' AND k."table" = ? COLLATE NOCASE`;
  return connection.all(sql, name).map(([table, onDelete]) => ({ table: String(table), onDelete: String(onDelete) }));
}

export function liveTable(connection: Connection, wanted: string): LiveTable | undefined {
  if (wanted.toLowerCase() === SIDE_TABLE) throw reservedName(wanted);
  const [found] = connection.all(
    "SELECT name, type, sql FROM main.sqlite_schema WHERE type IN ('table', 'view') AND name = ? COLLATE NOCASE",
    wanted,
  );
  if (!found) return undefined;
  const [name, type, sql] = found.map(String);
  const isOwn = type === "table" && sql.startsWith(`CREATE TABLE ${quoted(name)} ${OWN_MARK}`);
  const recorded = new Map(isOwn ? recordedFields(connection, name).map((field) => [field.name, field.type]) : []);
  // Every primary key but a rowid has an index.
  const keyIsRowId =
    connection.all("SELECT 1 FROM pragma_index_list(?, 'main') WHERE origin = 'pk'", name).length === 0;
  const isStrict =
    isOwn || connection.all("SELECT 1 FROM pragma_table_list(?) WHERE schema = 'main' AND strict", name).length > 0;
  const columns = connection
    .all(
      `SELECT name, type, "notnull", dflt_value, pk, hidden FROM pragma_table_xinfo(?, 'main') WHERE hidden <> 1`,
      name,
    )
    .map(([column, declared, notNull, defaultSql, keyPosition, hidden]): LiveColumn => ({
      name: String(column),
      declared: String(declared).toUpperCase(),
      notNull: notNull === 1n,
      defaultSql: String(defaultSql ?? ""),
      keyPosition: Number(keyPosition),
      isRowId: keyPosition === 1n && keyIsRowId && String(declared).toUpperCase() === "INTEGER",
      generated: hidden !== 0n,
      own: recorded.get(String(column)),
    }));
  const lost = [...recorded.keys()].filter((each) => !columns.some((column) => column.name === each));
  if (lost.length > 0 && columns.some((column) => !column.own)) {
    throw new DoricError(
      `Another program seems to have renamed the column \`${lost[0]}\` of \`${name}\`, so its stored form is unknown. Rename it back, and use formerNames.`,
    );
  }
  const key = columns
    .filter((column) => column.keyPosition > 0)
    .sort((a, b) => a.keyPosition - b.keyPosition)
    .map((column) => column.name);
  const indexes = connection
    .all("SELECT name FROM pragma_index_list(?, 'main') WHERE NOT partial", name)
    .map(([index]) =>
      connection
        .all("SELECT name FROM pragma_index_info(?, 'main') ORDER BY seqno", index)
        .map(([column]) => String(column)),
    );
  const resolvesConflicts = !isOwn && /\bCONFLICT\b/i.test(sql);
  return { name, isView: type === "view", isOwn, isStrict, resolvesConflicts, columns, key, indexes };
}

/** Some of a column's values that are not null. */
export function samplesOf(connection: Connection, table: LiveTable, column: LiveColumn): SqlValue[] {
  const name = quoted(column.name);
  return connection
    .all(`SELECT ${name} FROM ${tableName(table.name)} WHERE ${name} IS NOT NULL LIMIT 100`)
    .map(([value]) => value);
}

const DECLARED_TYPES: readonly (readonly [RegExp, DataType])[] = [
  [/^BOOL/, t.BOOLEAN],
  [/^(DATETIME|TIMESTAMP)/, t.TIMESTAMP],
  [/^DATE$/, t.DATE],
  [/INT/, t.LONG],
  [/CHAR|CLOB|TEXT|STRING|^JSON$|UUID/, t.STRING],
  [/BLOB/, t.BINARY],
  [/REAL|FLOA|DOUB/, t.DOUBLE],
];

function guessType(connection: Connection, table: LiveTable, column: LiveColumn): DataType {
  const [, precision, scale = "0"] =
    /^(?:DECIMAL|NUMERIC)\s*\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)$/.exec(column.declared) ?? [];
  if (+precision >= Math.max(1, +scale) && +precision <= t.MAX_PRECISION) return t.decimalOf(+precision, +scale);
  const declared = DECLARED_TYPES.find(([pattern]) => pattern.test(column.declared))?.[1];
  if (declared) return declared;
  const kinds = connection.all(`SELECT DISTINCT typeof(${quoted(column.name)}) FROM ${tableName(table.name)}`).flat();
  if (kinds.includes("blob")) return t.BINARY;
  if (kinds.includes("text")) return t.STRING;
  return kinds.includes("real") || /^(DEC|NUM)/.test(column.declared)
    ? t.DOUBLE
    : kinds.includes("integer")
      ? t.LONG
      : t.STRING;
}

/** A table's columns as Spark types: the recorded ones, or else those that its declarations suggest. */
export function describe(connection: Connection, name: string): TableDefinition {
  const table = liveTable(connection, name);
  if (!table) throw notFound(connection, name);
  const fields = table.columns.map((column) => {
    const required = column.notNull || column.isRowId;
    return { name: column.name, type: column.own ?? t.withNullable(guessType(connection, table, column), !required) };
  });
  return { name: table.name, nameParts: [table.name], fields, key: table.key, indexes: [], partitionBy: [] };
}
