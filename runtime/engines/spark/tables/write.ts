// Writes to tables. Spark commits one INSERT as a whole, but deletes the old rows first when it overwrites.
import { randomUUID } from "node:crypto";
import { DoricError, messageOf, sparkError } from "../../../errors/errors.js";
import type { TableMode } from "../../../frame/options.js";
import { backticked } from "../../../types/print.js";
import type { TableDefinition } from "../../../types/table-definition.js";
import type { Cluster } from "../cluster.js";
import { checkDrift, findColumns, tableSql } from "./catalog.js";
import { createTable } from "./create.js";

type Mode = Exclude<TableMode, "upsert">;

function insertSql(action: "INTO" | "OVERWRITE", table: TableDefinition, query: string): string {
  const columns = table.fields.map(({ name }) => backticked(name)).join(", ");
  return `INSERT ${action} ${tableSql(table)} (${columns}) SELECT * FROM (${query})`;
}

export async function dropTable(cluster: Cluster, table: Pick<TableDefinition, "nameParts">): Promise<void> {
  await cluster.run(`DROP TABLE IF EXISTS ${tableSql(table)}`);
}

/** Fills a table that was just created. If that fails, the table goes too. */
async function fillNew(cluster: Cluster, table: TableDefinition, query: string, signal?: AbortSignal): Promise<void> {
  try {
    await cluster.run(insertSql("INTO", table, query), signal);
  } catch (error) {
    // After a fault the rows may be there, and so may another writer's.
    const undo = async (): Promise<void> => {
      if ((await cluster.run(`SELECT 1 FROM ${tableSql(table)} LIMIT 1`)).length === 0) await dropTable(cluster, table);
    };
    if (!(error instanceof DoricError && cluster.isFault(error))) await undo().catch(() => {});
    throw error;
  }
}

/** The new rows are stored in a table of their own before the old ones are touched. */
async function overwrite(cluster: Cluster, table: TableDefinition, query: string, signal?: AbortSignal): Promise<void> {
  const nameParts = [...table.nameParts.slice(0, -1), `doric_staged_${randomUUID().replaceAll("-", "")}`];
  const staged = { ...table, name: nameParts.join("."), nameParts, partitionBy: [] };
  await createTable(cluster, staged);
  await fillNew(cluster, staged, query, signal);
  try {
    // This step is not stopped by the signal, since that would leave neither the old rows nor the new.
    await cluster.run(insertSql("OVERWRITE", table, `SELECT * FROM ${tableSql(staged)}`));
  } catch (error) {
    const errorClass = error instanceof DoricError ? error.errorClass : undefined;
    const message = `${messageOf(error)}\nThe new rows of \`${table.name}\` are kept in the table \`${staged.name}\`.`;
    throw new DoricError(message, { errorClass });
  }
  await dropTable(cluster, staged);
}

/** `prepare` gives a query with the table's columns, in order. */
export async function writeTable(
  cluster: Cluster,
  table: TableDefinition,
  mode: Mode,
  prepare: () => Promise<string>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const live = await findColumns(cluster, table, signal);
  if (live && mode === "ignore") return;
  if (live && mode === "error") {
    const advice = "Choose a mode: append, overwrite or ignore.";
    throw sparkError("TABLE_OR_VIEW_ALREADY_EXISTS", `The table \`${table.name}\` exists. ${advice}`);
  }
  if (live) checkDrift(table, live);
  const query = await prepare();
  if (live && mode === "overwrite") await overwrite(cluster, table, query, signal);
  else if (live) await cluster.run(insertSql("INTO", table, query), signal);
  else {
    signal?.throwIfAborted();
    try {
      await createTable(cluster, table);
    } catch (error) {
      // Another writer may have created it meanwhile.
      if (!(await findColumns(cluster, table))) throw error;
      return await writeTable(cluster, table, mode, async () => query, signal);
    }
    await fillNew(cluster, table, query, signal);
  }
}
