import { setImmediate as nextTurn } from "node:timers/promises";
import { DoricError, preview, sparkError } from "../../../errors/errors.js";
import type { RowSource } from "../../../frame/engine.js";
import type { UpsertCounts, WriteOptions } from "../../../frame/options.js";
import { isFloating } from "../../../types/data-type.js";
import { explainMisfit } from "../../../values/misfit.js";
import type { Row, Value } from "../../../values/value.js";
import type { Connection } from "../connection.js";
import { constraintClass } from "../failures.js";
import { unchanged, type SqlValue } from "../forms/stored.js";
import { writeVerb, type BoundColumn, type BoundTable } from "./binding.js";

/** Many rows in a statement are quicker than one, up to about this many values. */
const VALUES_PER_STATEMENT = 800;
const ROWS_PER_REPORT = 10_000;

/** Inserts rows of `width` cells, given end to end, in as few statements as it can. */
export class BatchInserter {
  readonly rowsPerStatement: number;
  private readonly head: string;
  private readonly tuple: string;
  private readonly fullSql: string;

  constructor(
    private readonly connection: Connection,
    table: string,
    names: readonly string[],
    verb = "INSERT",
  ) {
    this.rowsPerStatement = Math.max(1, Math.floor(VALUES_PER_STATEMENT / names.length));
    this.head = `${verb} INTO ${table} (${names.join(", ")}) VALUES `;
    this.tuple = `(${names.map(() => "?").join(", ")})`;
    this.fullSql = this.sqlFor(this.rowsPerStatement);
  }

  insert(cells: SqlValue[], rowCount: number): void {
    this.connection.prepare(rowCount === this.rowsPerStatement ? this.fullSql : this.sqlFor(rowCount)).run(...cells);
  }

  private sqlFor(rowCount: number): string {
    return this.head + `${this.tuple}, `.repeat(rowCount - 1) + this.tuple;
  }
}

function stored(table: BoundTable, column: BoundColumn, value: Value, index: number): SqlValue {
  try {
    return column.store(value);
  } catch (error) {
    throw explainMisfit(
      error,
      () => `rows[${index}] does not fit the table \`${table.name}\`, in column \`${column.name}\``,
    );
  }
}

/** Runs a statement for one row, and names the row if a constraint refuses it. */
function forRow(table: BoundTable, index: number, row: Row, write: () => unknown): void {
  try {
    write();
  } catch (error) {
    const errorClass = constraintClass(error);
    if (!errorClass) throw error;
    const { message } = error as Error;
    const named = table.columns.flatMap(({ name }, position) =>
      `${message},`.includes(`.${name},`) ? `\`${name}\` is ${preview(row[position])}` : [],
    );
    throw sparkError(
      errorClass,
      `rows[${index}] does not fit the table \`${table.name}\`: ${message}${named.length > 0 ? ` (${named.join(", ")})` : ""}.`,
      error,
    );
  }
}

/** Runs `work` on each stretch of rows. Between two, it reports progress and lets an abort arrive. */
async function inStretches(
  length: number,
  { signal, onProgress }: WriteOptions,
  work: (from: number, to: number) => void,
): Promise<void> {
  const size = signal || onProgress ? ROWS_PER_REPORT : length;
  for (let from = 0; from < length; from += size) {
    if (from > 0) await nextTurn();
    signal?.throwIfAborted();
    const to = Math.min(from + size, length);
    work(from, to);
    onProgress?.({ rows: to });
  }
}

/** The columns of one row to write: not those that the database computes, or fills because the caller left them out. */
function positionsFor(table: BoundTable, rows: RowSource, index: number): number[] {
  return table.columns.flatMap((column, position) =>
    column.generated || (column.hasDefault && rows.omits(index, column.name)) ? [] : position,
  );
}

function insertOne(connection: Connection, table: BoundTable, rows: RowSource, index: number): void {
  const [row, positions] = [rows.rowAt(index), positionsFor(table, rows, index)];
  const names = positions.map((position) => table.columns[position].sqlName);
  const values =
    names.length === 0 ? "DEFAULT VALUES" : `(${names.join(", ")}) VALUES (${names.map(() => "?").join(", ")})`;
  const cells = positions.map((position) => stored(table, table.columns[position], row[position], index));
  forRow(table, index, row, () =>
    connection.run(`${writeVerb("INSERT", table)} INTO ${table.sqlName} ${values}`, ...cells),
  );
}

/** Call it inside a transaction. */
export async function insertRows(
  connection: Connection,
  table: BoundTable,
  rows: RowSource,
  options: WriteOptions,
): Promise<void> {
  const { columns } = table;
  const oneByOne = (from: number, to: number): void => {
    for (let index = from; index < to; index++) insertOne(connection, table, rows, index);
  };
  if (rows.length === 1 || columns.some((column) => column.hasDefault || column.generated))
    return inStretches(rows.length, options, oneByOne);

  const inserter = new BatchInserter(
    connection,
    table.sqlName,
    columns.map((column) => column.sqlName),
    writeVerb("INSERT", table),
  );
  const cells: SqlValue[] = [];
  const asGiven = columns.map(({ store }) => store === unchanged);
  await inStretches(rows.length, options, (from, to) => {
    for (let first = from; first < to; first += inserter.rowsPerStatement) {
      const end = Math.min(first + inserter.rowsPerStatement, to);
      let cell = 0;
      for (let index = first; index < end; index++) {
        const row = rows.rowAt(index);
        for (let position = 0; position < columns.length; position++) {
          const value = row[position];
          cells[cell++] = asGiven[position] ? (value as SqlValue) : stored(table, columns[position], value, index);
        }
      }
      cells.length = cell;
      try {
        inserter.insert(cells, end - first);
      } catch (error) {
        // The statement was undone, so its rows can be tried again alone to find the one at fault.
        if (constraintClass(error) && connection.db.inTransaction) oneByOne(first, end);
        throw error;
      }
    }
  });
}

/** Call it inside a transaction. A row that is already there is not written, so no trigger fires for it. */
export async function upsertRows(
  connection: Connection,
  table: BoundTable,
  rows: RowSource,
  options: WriteOptions,
): Promise<UpsertCounts> {
  const { columns, sqlName } = table;
  const keys = table.key.map((name) => columns.findIndex((column) => column.name === name));
  if (keys.length === 0 || keys.includes(-1)) {
    throw new DoricError(
      `upsert needs the key of \`${table.name}\`. Declare it in doric-gen.config.json, as "key": ["id"].`,
    );
  }
  const list = (positions: readonly number[], operator: string, separator: string): string =>
    positions.map((position) => `${columns[position].sqlName} ${operator}`).join(separator);
  // The first test can use an index under the column's own collation, and the second is exact.
  const collatable = keys.filter((position) => columns[position].scan && columns[position].type.kind === "string");
  const keyCells = [...keys, ...collatable];
  const byKey = `WHERE ${[list(keys, "= ?", " AND "), list(collatable, "COLLATE BINARY = ?", " AND ")].filter(Boolean).join(" AND ")}`;
  const plans = new Map<string, { others: number[]; signed: number[]; compare: string; update: string }>();
  const hasDefaults = columns.some((column) => column.hasDefault);
  const planFor = (index: number) => {
    const shape = hasDefaults ? positionsFor(table, rows, index).join() : "";
    if (!plans.has(shape)) {
      const others = positionsFor(table, rows, index).filter((position) => !keys.includes(position));
      const same =
        others.length === 0
          ? "1"
          : `(${others.map((position) => `${columns[position].sqlName} COLLATE BINARY`).join(", ")}) IS (${others.map(() => "?").join(", ")})`;
      const signed = others.filter((position) => isFloating(columns[position].type) && !columns[position].scan);
      plans.set(shape, {
        others,
        signed,
        compare: `SELECT ${[same, ...signed.map((position) => columns[position].sqlName)].join(", ")} FROM ${sqlName} ${byKey} LIMIT 2`,
        update: `${writeVerb("UPDATE", table)} ${sqlName} SET ${list(others, "= ?", ", ")} ${byKey}`,
      });
    }
    return plans.get(shape)!;
  };

  const counts = { inserted: 0, updated: 0, unchanged: 0 };
  await inStretches(rows.length, options, (from, to) => {
    for (let index = from; index < to; index++) {
      const [row, { others, signed, compare, update }] = [rows.rowAt(index), planFor(index)];
      const cells = [...others, ...keyCells].map((position) => stored(table, columns[position], row[position], index));
      const found = connection.all(compare, ...cells);
      if (found.length > 1)
        throw sparkError(
          "DUPLICATE_KEY",
          `rows[${index}] has a key that several rows of \`${table.name}\` have, so it is no key there.`,
        );
      // SQL takes the two zeros for equal.
      const unchanged =
        found[0]?.[0] === 1n &&
        signed.every((position, at) => row[position] !== 0 || Object.is(row[position], found[0][at + 1]));
      if (found.length === 0) insertOne(connection, table, rows, index);
      else if (!unchanged) forRow(table, index, row, () => connection.run(update, ...cells));
      counts[found.length === 0 ? "inserted" : unchanged ? "unchanged" : "updated"]++;
    }
  });
  return counts;
}
