// Matches a table's definition to the table in the database, and gives each column its form.
import { DoricMultiError, problem, type Problem } from "../../../errors/errors.js";
import { didYouMean } from "../../../errors/suggest.js";
import { isTemporal, isWhole, sameStorage, type DataType } from "../../../types/data-type.js";
import { displayName } from "../../../types/print.js";
import type { TableDefinition, TableField } from "../../../types/table-definition.js";
import { explainMisfit } from "../../../values/misfit.js";
import type { Value } from "../../../values/value.js";
import type { Connection } from "../connection.js";
import { timeStyleOf } from "../forms/foreign-time.js";
import { alreadyFits, foreignReader, foreignWriter } from "../forms/foreign.js";
import { quoted, toColumn, toSql, type SqlValue } from "../forms/stored.js";
import type { Programs } from "../query/user-functions.js";
import { liveTable, samplesOf, tableName, type LiveColumn, type LiveTable } from "./catalog.js";

export interface BoundColumn {
  readonly name: string;
  readonly type: DataType;
  readonly sqlName: string;
  /** SQL that converts the column to our own form; undefined where it has that already. */
  readonly scan: ((column: string, programs: Programs) => string) | undefined;
  /** It may throw a `Misfit`. */
  readonly store: (value: Value) => SqlValue;
  /** Whether an index starts with it, and can be used through `scan`. */
  readonly indexed: boolean;
  /** Whether it needs `scan`, but equal values are stored alike, so that its index can still narrow a search. */
  readonly searchable: boolean;
  readonly hasDefault: boolean;
  /** The database computes it, so it is never written. */
  readonly generated: boolean;
}

export interface BoundTable {
  readonly name: string;
  readonly sqlName: string;
  readonly columns: readonly BoundColumn[];
  /** The definition's key, or else the table's. */
  readonly key: readonly string[];
  /** A form was guessed without values to go by, so it must be looked at again. */
  readonly provisional: boolean;
  /**
   * What follows INSERT and UPDATE. A table may declare that conflicts replace or skip rows in silence, which is then
   * overruled. Others are left alone, since the clause would also overrule the statements of their triggers.
   */
  readonly onConflict?: " OR ABORT" | undefined;
}

/** The start of a statement that writes to a table. */
export function writeVerb(verb: "INSERT" | "UPDATE", { onConflict }: BoundTable): string {
  return verb + (onConflict ?? "");
}

export function ownColumn({ name, type }: TableField, indexed = false): BoundColumn {
  return {
    name,
    type,
    sqlName: quoted(name),
    scan: undefined,
    store: toColumn(type),
    indexed,
    searchable: false,
    hasDefault: false,
    generated: false,
  };
}

/** How a column of another program could never hold a type, if that shows in its declaration. */
export function foreignMismatch({ type }: TableField, { declared }: LiveColumn): string | undefined {
  if (type.kind === "decimal" && type.scale > 0 && declared.includes("INT"))
    return "whole numbers, which could be units or cents. Read it as LongType";
  const isText = type.kind === "array" || type.kind === "map" || type.kind === "struct" || type.kind === "binary";
  return isText && /INT|REAL|FLOA|DOUB/.test(declared) ? `declared ${declared}` : undefined;
}

function foreignColumn(
  connection: Connection,
  table: LiveTable,
  column: LiveColumn,
  { name, type }: TableField,
): [BoundColumn, boolean] {
  const { declared, defaultSql, generated } = column;
  const samples =
    isTemporal(type) || type.kind === "boolean" || type.kind === "decimal"
      ? samplesOf(connection, table, column)
      : undefined;
  const time = timeStyleOf(samples ?? [], declared, defaultSql);
  const [read, write] = [foreignReader(type, time), toSql(type)];
  const convert = ([cell]: SqlValue[]): SqlValue => {
    try {
      return write(read(cell));
    } catch (error) {
      throw explainMisfit(
        error,
        (path) => `The column \`${name}\` of \`${table.name}\` cannot be read${path && ` at ${path}`}`,
      );
    }
  };
  const scan = (sql: string, programs: Programs): string => {
    const [fits, converted] = [alreadyFits(type, sql), programs.scalar(convert, [sql])];
    return fits ? `CASE WHEN ${fits} THEN ${sql} ELSE ${converted} END` : converted;
  };
  const direct = column.isRowId && type.kind === "long";
  const searchable =
    !direct &&
    !table.isView &&
    (declared.includes("INT") ? isWhole(type) : type.kind === "string" && /CHAR|CLOB|TEXT/.test(declared));
  const store = foreignWriter(type, { declared, strict: table.isStrict, time, sample: samples?.[0] ?? null });
  const bound = {
    name,
    type,
    sqlName: quoted(name),
    scan: direct ? undefined : scan,
    store,
    indexed: direct,
    searchable,
    hasDefault: defaultSql !== "",
    generated,
  };
  return [bound, samples?.length === 0];
}

function drift(
  definition: TableDefinition,
  table: LiveTable,
  field: TableField,
  column: LiveColumn | undefined,
): Problem | undefined {
  const { name, type, formerNames } = field;
  if (!column) {
    const former = table.columns.find((each) => formerNames?.includes(each.name));
    const advice = former
      ? ` It is still called \`${former.name}\`: ensureTable renames it.`
      : didYouMean(
          name,
          table.columns.map((each) => each.name),
        ) + (type.nullable ? " ensureTable adds it." : "");
    return problem(
      "UNRESOLVED_COLUMN.WITH_SUGGESTION",
      `The table \`${definition.name}\` has no column \`${name}\`.${advice}`,
    );
  }
  const actual = column.own
    ? !sameStorage(column.own, type) && `of type ${displayName(column.own)}`
    : foreignMismatch(field, column);
  if (!actual) return undefined;
  return {
    errorClass: "DATATYPE_MISMATCH",
    message: `The column with name '${name}' was expected to be ${displayName(type)} but is ${actual}`,
  };
}

function bind(connection: Connection, definition: TableDefinition, table: LiveTable): BoundTable {
  const live = new Map(table.columns.map((column) => [column.name, column]));
  const problems = definition.fields.flatMap((field) => drift(definition, table, field, live.get(field.name)) ?? []);
  if (problems.length > 0) throw new DoricMultiError(`table ${definition.name}`, problems);
  const leading = new Set([table.key, ...table.indexes].map(([first]) => first));
  const bound = definition.fields.map((field): [BoundColumn, boolean] => {
    const column = live.get(field.name)!;
    return column.own
      ? [ownColumn(field, leading.has(field.name)), false]
      : foreignColumn(connection, table, column, field);
  });
  const key = definition.key.length > 0 ? definition.key : table.key;
  return {
    name: definition.name,
    sqlName: tableName(table.name),
    columns: bound.map(([column]) => column),
    key,
    provisional: bound.some(([, guessed]) => guessed),
    onConflict: table.resolvesConflicts ? " OR ABORT" : undefined,
  };
}

/** Remembers bound tables for as long as the database's schema stays as it is. */
export class Tables {
  private bound = new WeakMap<TableDefinition, BoundTable>();
  private schemaVersion: SqlValue = null;
  private rollbacks = 0;

  constructor(private readonly connection: Connection) {}

  /** Call it before each operation. Only a file can be changed by another connection. */
  refresh(): void {
    const { connection } = this;
    const version = connection.db.memory ? null : connection.prepare("PRAGMA main.schema_version").get()![0];
    if (version !== this.schemaVersion || connection.rollbacks !== this.rollbacks) this.forget();
    [this.schemaVersion, this.rollbacks] = [version, connection.rollbacks];
  }

  forget(): void {
    this.bound = new WeakMap();
  }

  /** Undefined if the table does not exist. It throws every difference from the definition at once. */
  find(definition: TableDefinition): BoundTable | undefined {
    const known = this.bound.get(definition);
    if (known && !known.provisional) return known;
    const table = liveTable(this.connection, definition.name);
    const bound = table && bind(this.connection, definition, table);
    if (bound) this.bound.set(definition, bound);
    return bound;
  }
}
