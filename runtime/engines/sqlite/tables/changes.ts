// Writes that SQLite does by itself: from a query, by update and by delete.
import type { Change } from "../../../analysis/assignment.js";
import { AND, balanced, termsOf } from "../../../columns/core/logic-functions.js";
import { DoricError } from "../../../errors/errors.js";
import type { RowSource } from "../../../frame/engine.js";
import { has, Trait } from "../../../ir/expression.js";
import type { Plan } from "../../../ir/plan.js";
import type { Scope } from "../../../sql/writer.js";
import { explainMisfit } from "../../../values/misfit.js";
import { fromSql } from "../forms/stored.js";
import type { SqliteWriter } from "../query/writer.js";
import type { Runner } from "../runner.js";
import { writeVerb, type BoundColumn, type BoundTable } from "./binding.js";
import { referrersOf } from "./catalog.js";

/** Holds a frame's rows while the table that they may come from is changed. */
const PENDING = "temp.doric_pending";

/** SQL that takes a value from our own form to the column's. */
function storing(writer: SqliteWriter, column: BoundColumn, sql: string): string {
  if (!column.scan) return sql;
  const read = fromSql(column.type);
  return writer.programs.scalar(
    ([cell]) => {
      try {
        return column.store(read(cell));
      } catch (error) {
        throw explainMisfit(error, () => `A value does not fit the column \`${column.name}\``);
      }
    },
    [sql],
  );
}

function insertSql(
  writer: SqliteWriter,
  table: BoundTable,
  source: string,
  sourceColumn: (position: number) => string,
): string {
  const written = table.columns.flatMap((column, position) =>
    column.generated ? [] : { column, sql: sourceColumn(position) },
  );
  const names = written.map(({ column }) => column.sqlName).join(", ");
  return `${writeVerb("INSERT", table)} INTO ${table.sqlName} (${names}) SELECT ${written.map(({ column, sql }) => storing(writer, column, sql)).join(", ")} FROM ${source}`;
}

export function appendPlan(runner: Runner, table: BoundTable, plan: Plan, signal?: AbortSignal): Promise<number> {
  return runner.change(
    (writer) => insertSql(writer, table, `(${writer.query(plan)})`, (position) => writer.resultName(position)),
    signal,
  );
}

/** Stores a plan's rows aside, and gives them to `use`. Call it inside a transaction, whose rollback removes them too. */
export async function withPendingRows<Out>(
  runner: Runner,
  plan: Plan,
  signal: AbortSignal | undefined,
  use: (rows: RowSource) => Promise<Out>,
): Promise<Out> {
  const { connection } = runner;
  const length = await runner.materialize(PENDING, plan, signal);
  const readers = plan.output.map(({ type }) => fromSql(type));
  const rowAt: RowSource["rowAt"] = (index) =>
    connection
      .all(`SELECT * FROM ${PENDING} WHERE rowid = ?`, BigInt(index + 1))[0]
      .map((cell, position) => readers[position](cell));
  const result = await use({ length, rowAt, omits: () => false });
  connection.db.exec(`DROP TABLE ${PENDING}`);
  return result;
}

export function overwriteWithPlan(
  runner: Runner,
  table: BoundTable,
  plan: Plan,
  signal?: AbortSignal,
): Promise<number> {
  const follower = referrersOf(runner.connection, table.name).find(
    (referrer) => /^(CASCADE|SET)/.test(referrer.onDelete) && referrer.table.toLowerCase() !== table.name.toLowerCase(),
  );
  if (follower) {
    throw new DoricError(
      `Overwriting \`${table.name}\` would also change \`${follower.table}\`, whose foreign key says ON DELETE ${follower.onDelete}. Use upsert, and delete what should go.`,
    );
  }
  return withPendingRows(runner, plan, signal, () => {
    runner.connection.run(`DELETE FROM ${table.sqlName}`);
    return runner.change((writer) => insertSql(writer, table, PENDING, (position) => `column${position + 1}`), signal);
  });
}

function matching(writer: SqliteWriter, { scan, where }: Change): { target: string; condition: string; scope: Scope } {
  const terms = termsOf(AND, where);
  const { sql: target, column: scope, where: narrowing = [] } = writer.sources.table(scan, writer.newAlias(), terms);
  return { target, scope, condition: balanced("AND", [...narrowing, ...writer.conditions(terms, scope)]) };
}

export function updateRows(runner: Runner, change: Change): Promise<number> {
  if (change.values.size === 0) throw new DoricError("update needs a new value for at least one column.");
  return runner.change((writer) => {
    const { target, condition, scope } = matching(writer, change);
    const table = runner.bind(change.scan);
    const assignments = table.columns.flatMap((column) => {
      const value = change.values.get(column.name);
      return value ? `${column.sqlName} = ${storing(writer, column, writer.expression(value, scope))}` : [];
    });
    // With a FROM, SQLite computes every new value first. Otherwise a subquery would see the rows changed so far.
    const from = [...change.values.values()].some((value) => has(value, Trait.opaque)) ? " FROM (SELECT 1)" : "";
    return `${writeVerb("UPDATE", table)} ${target} SET ${assignments.join(", ")}${from} WHERE ${condition}`;
  });
}

export function deleteRows(runner: Runner, change: Change): Promise<number> {
  return runner.change((writer) => {
    const { target, condition } = matching(writer, change);
    return `DELETE FROM ${target} WHERE ${condition}`;
  });
}
