// ensureTable: the changes that lose nothing, or the list of those that would.
import { DoricMultiError, problem, type Problem } from "../../../errors/errors.js";
import { isNested, sameStorage, type DataType, type Field } from "../../../types/data-type.js";
import { evolve } from "../../../values/evolve.js";
import { simpleString } from "../../../types/print.js";
import type { TableDefinition, TableField } from "../../../types/table-definition.js";
import type { Connection } from "../connection.js";
import { declaredType, fromSql, quoted, toSql } from "../forms/stored.js";
import { Programs } from "../query/user-functions.js";
import { foreignMismatch } from "./binding.js";
import { liveTable, referrersOf, tableName, type LiveColumn, type LiveTable } from "./catalog.js";
import { addIndexes, createSql, createTable, recordTypes } from "./create.js";

/** A field of the definition, and the column that holds its values now. */
type Pairing = readonly [field: TableField, column: LiveColumn | undefined];

const spell = (type: DataType): string => `${simpleString(type)}${type.nullable ? "" : " not null"}`;
const refusal = (message: string): Problem => problem("NOT_SUPPORTED_CHANGE_COLUMN", message);

/** How another program would declare a column of this type. */
function usualDeclaration(type: DataType): string {
  if (type.kind === "float" || type.kind === "double") return "REAL";
  return type.kind === "date" || type.kind === "timestamp" || type.kind === "timestampNtz" || type.kind === "decimal"
    ? "TEXT"
    : declaredType(type);
}

function refusals(definition: TableDefinition, table: LiveTable, pairings: readonly Pairing[]): Problem[] {
  const problems = pairings.flatMap(([field, column]): Problem | [] => {
    const { name, type } = field;
    if (!column)
      return type.nullable
        ? []
        : refusal(`\`${name}\` is new and not nullable, so the rows there have no value for it.`);
    if (column.own)
      return evolve(column.own, type)
        ? []
        : refusal(`\`${name}\` is ${spell(column.own)}, and ${spell(type)} cannot hold all its values.`);
    const mismatch = foreignMismatch(field, column);
    return mismatch ? refusal(`\`${name}\` cannot be ${spell(type)}: it is ${mismatch}.`) : [];
  });
  // A definition may cover only some columns of another program's table.
  for (const { name } of table.columns.filter(
    (column) => column.own && !pairings.some(([, paired]) => paired === column),
  )) {
    problems.push(
      refusal(
        `\`${name}\` is in the table but not in the schema, so its values would be lost. If it was renamed, list it in formerNames.`,
      ),
    );
  }
  const currentKey = table.key.map((name) => pairings.find(([, column]) => column?.name === name)?.[0].name ?? name);
  if (table.isOwn && currentKey.length > 0 && JSON.stringify(currentKey) !== JSON.stringify(definition.key)) {
    problems.push(refusal(`The key is (${currentKey.join(", ")}), and would become (${definition.key.join(", ")}).`));
  }
  return problems;
}

/** SQLite cannot change a column's type or constraints, so the rows move out and back. */
function rebuild(connection: Connection, definition: TableDefinition): void {
  const table = liveTable(connection, definition.name)!;
  const { name } = table;
  const referrers = referrersOf(connection, name);
  const added = table.columns.find((column) => !column.own);
  if (referrers.length > 0 || added) {
    const reason = added
      ? `another program added the column \`${added.name}\``
      : `\`${referrers[0].table}\` has a foreign key to it`;
    throw new DoricMultiError("ensureTable", [
      refusal(`This change rebuilds the table \`${name}\`, which is not safe since ${reason}.`),
    ]);
  }
  const dependents = connection.all(
    "SELECT sql FROM main.sqlite_schema WHERE tbl_name = ? COLLATE NOCASE AND type IN ('index', 'trigger') AND sql IS NOT NULL",
    name,
  );
  const programs = new Programs();
  const names = definition.fields.map((field) => quoted(field.name)).join(", ");
  const values = definition.fields.map(({ name, type }) => {
    const old = table.columns.find((column) => column.name === name)!.own!;
    const [read, convert, write] = [fromSql(old), evolve(old, type)!, toSql(type)];
    return sameStorage(old, type)
      ? quoted(name)
      : programs.scalar(([cell]) => write(convert(read(cell))), [quoted(name)]);
  });
  connection.functions.use(programs);
  connection.db.exec(`
    CREATE TABLE temp.doric_moved (${names});
    INSERT INTO temp.doric_moved SELECT ${values.join(", ")} FROM ${tableName(name)};
    DROP TABLE ${tableName(name)};
    ${createSql({ ...definition, name })};
    INSERT INTO ${tableName(name)} SELECT * FROM temp.doric_moved;
    DROP TABLE temp.doric_moved;`);
  for (const [sql] of dependents) connection.db.exec(String(sql));
}

/** Call it inside a transaction. */
export function ensureTable(connection: Connection, definition: TableDefinition): string[] {
  const table = liveTable(connection, definition.name);
  if (!table) {
    createTable(connection, definition);
    return [`Created the table \`${definition.name}\`.`, ...addIndexes(connection, definition)];
  }
  const live = new Map(table.columns.map((column) => [column.name, column]));
  const unclaimed = new Set(
    table.columns.filter(({ name }) => !definition.fields.some((field) => field.name === name)),
  );
  const pairings = definition.fields.map((field): Pairing => {
    const column = live.get(field.name) ?? [...unclaimed].find(({ name }) => field.formerNames?.includes(name));
    if (column) unclaimed.delete(column);
    return [field, column];
  });
  const problems = refusals(definition, table, pairings);
  if (problems.length > 0) throw new DoricMultiError("ensureTable", problems);

  const changes: string[] = [];
  const recorded: Field[] = [];
  const alter = (action: string): unknown => connection.db.exec(`ALTER TABLE ${tableName(table.name)} ${action}`);
  let rebuilds = table.isOwn && table.key.length === 0 && definition.key.length > 0;
  if (rebuilds) changes.push(`Added the key (${definition.key.join(", ")}).`);
  for (const [{ name, type }, column] of pairings) {
    if (!column) {
      alter(`ADD COLUMN ${quoted(name)} ${table.isOwn ? declaredType(type) : usualDeclaration(type)}`);
      changes.push(`Added the column \`${name}\`.`);
    } else if (column.name !== name) {
      alter(`RENAME COLUMN ${quoted(column.name)} TO ${quoted(name)}`);
      changes.push(`Renamed \`${column.name}\` to \`${name}\`.`);
    }
    if (!column || column.own) recorded.push({ name, type: column?.own ?? type });
    // What `type` holds is known to include what the column does, so only the other direction is left to ask.
    if (column?.own && (!evolve(type, column.own) || (isNested(type) && !sameStorage(type, column.own)))) {
      changes.push(`Widened \`${name}\` from ${spell(column.own)} to ${spell(type)}.`);
      rebuilds = true;
    }
  }
  if (table.isOwn && changes.length > 0) recordTypes(connection, table.name, recorded);
  if (rebuilds) {
    rebuild(connection, definition);
    recordTypes(connection, table.name, definition.fields);
  }
  return table.isView ? changes : [...changes, ...addIndexes(connection, definition)];
}
