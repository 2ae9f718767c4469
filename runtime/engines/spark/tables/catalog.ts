// Tables as the server's catalog has them.
import { DoricError, DoricMultiError, problem, type Problem } from "../../../errors/errors.js";
import { didYouMean } from "../../../errors/suggest.js";
import { sameStorage } from "../../../types/data-type.js";
import { backticked, displayName } from "../../../types/print.js";
import type { TableDefinition, TableField } from "../../../types/table-definition.js";
import type { Cluster } from "../cluster.js";
import type { FieldMessage } from "../connect/messages.js";
import { fieldOf } from "../connect/schema.js";

export type TableName = Pick<TableDefinition, "name" | "nameParts">;

export function tableSql({ nameParts }: Pick<TableName, "nameParts">): string {
  return nameParts.map(backticked).join(".");
}

/** They stay in the server's form, so that a column of a type that we lack blocks only those who ask for it. */
export async function liveColumns(
  cluster: Cluster,
  table: TableName,
  signal?: AbortSignal,
): Promise<readonly FieldMessage[]> {
  return (await cluster.schema(`SELECT * FROM ${tableSql(table)}`, signal)).struct.fields;
}

/** Undefined if there is no such table. */
export function findColumns(
  cluster: Cluster,
  table: TableName,
  signal?: AbortSignal,
): Promise<readonly FieldMessage[] | undefined> {
  return liveColumns(cluster, table, signal).catch((error: unknown) => {
    if (error instanceof DoricError && error.errorClass === "TABLE_OR_VIEW_NOT_FOUND") return undefined;
    throw error;
  });
}

function drift(table: string, { name, type, formerNames }: TableField, live: readonly FieldMessage[]): Problem[] {
  const column = live.find((each) => each.name === name);
  if (column) {
    const actual = fieldOf(column).type;
    if (sameStorage(actual, type)) return [];
    const message = `The column with name '${name}' was expected to be ${displayName(type)} but is of type ${displayName(actual)}`;
    return [{ errorClass: "DATATYPE_MISMATCH", message }];
  }
  const names = live.map((each) => each.name);
  const former = names.find((each) => formerNames?.includes(each));
  const advice = former
    ? ` It is still called \`${former}\`.`
    : didYouMean(name, names) + (type.nullable ? " ensureTable adds it." : "");
  return [problem("UNRESOLVED_COLUMN.WITH_SUGGESTION", `The table \`${table}\` has no column \`${name}\`.${advice}`)];
}

/** Throws every difference at once. Spark does not keep nullability, so nulls are checked as rows arrive. */
export function checkDrift({ name, fields }: TableDefinition, live: readonly FieldMessage[]): void {
  const problems = fields.flatMap((field) => drift(name, field, live));
  if (problems.length > 0) throw new DoricMultiError(`table ${name}`, problems);
}

export async function tableNames(cluster: Cluster): Promise<string[]> {
  const rows = await cluster.run("SHOW TABLES");
  return rows.flatMap(([, name, temporary]) => (temporary ? [] : String(name))).sort();
}

export async function describe(cluster: Cluster, name: string): Promise<TableDefinition> {
  const table = { name, nameParts: name.split(".") };
  const fields = (await liveColumns(cluster, table)).map((column) => fieldOf(column));
  const lines = (await cluster.run(`DESCRIBE TABLE ${tableSql(table)}`)).slice(fields.length).map(([first]) => first);
  const start = lines.indexOf("# Partition Information");
  const partitionBy = (start < 0 ? [] : lines.slice(start)).filter((line): line is string =>
    fields.some((field) => field.name === line),
  );
  return { ...table, fields, key: [], indexes: [], partitionBy };
}
