import { isDeepStrictEqual } from "node:util";
import { editDistance } from "../../runtime/errors/suggest.js";
import { sameStorage, type DataType, type StringDataType } from "../../runtime/types/data-type.js";
import { simpleString } from "../../runtime/types/print.js";
import { isJson, type Column, type TableModel } from "../model.js";
import { accepts } from "./json-subset.js";

/** What happened to a table or a column. */
export type ChangeKind =
  | "table-added"
  | "table-dropped"
  | "export-renamed"
  | "key-changed"
  | "indexes-changed"
  | "partitions-changed"
  | "added"
  | "added-required"
  | "dropped"
  | "renamed"
  | "reordered"
  | "retyped"
  | "now-nullable"
  | "now-required"
  | "enum-narrowed"
  | "enum-widened"
  | "widened";

/** One difference between two versions of a table. */
export interface SchemaChange {
  readonly table: string;
  /** The column, then the fields inside it. Empty for a change to the whole table. */
  readonly path: readonly string[];
  readonly kind: ChangeKind;
  /** Whether code or data that fitted the old schema may not fit the new. */
  readonly breaking: boolean;
  /** The change in words, such as "dropped (was string)". */
  readonly description: string;
  /** The new table or column that this one may have become. */
  readonly renamedTo?: string;
}

const BREAKING: ReadonlySet<ChangeKind> = new Set([
  "table-dropped",
  "export-renamed",
  "key-changed",
  "added-required",
  "dropped",
  "renamed",
  "retyped",
  "now-nullable",
  "now-required",
  "enum-narrowed",
] as const);

type Note = (path: readonly string[], kind: ChangeKind, description: string, renamedTo?: string) => void;

/** Lists what changed, table by table and in the order of the columns. @internal */
export function compareTables(before: readonly TableModel[], after: readonly TableModel[]): SchemaChange[] {
  const changes: SchemaChange[] = [];
  const noteFor =
    ({ name: table }: TableModel): Note =>
    (path, kind, description, renamedTo) => {
      const hint = renamedTo === undefined ? {} : { renamedTo };
      changes.push({ table, path, kind, breaking: BREAKING.has(kind), description, ...hint });
    };
  const [old, current] = [before, after].map((tables) => new Map(tables.map((table) => [table.name, table])));
  const added = after.filter(({ name }) => !old.has(name));
  const columnNames = (table: TableModel): string[] => table.columns.map(({ name }) => name);

  for (const table of before) {
    const next = current.get(table.name);
    if (next) compareTable(table, next, noteFor(table));
    else {
      const twin = added.find((other) => isDeepStrictEqual(columnNames(table), columnNames(other)));
      noteFor(table)([], "table-dropped", "table dropped", twin?.name);
    }
  }
  for (const table of added) noteFor(table)([], "table-added", "new table");
  return changes;
}

function compareTable(before: TableModel, after: TableModel, note: Note): void {
  compareFields(before.columns, after.columns, [], note);
  if (before.exportName !== after.exportName) {
    note([], "export-renamed", `exported as ${after.exportName} (was ${before.exportName})`);
  }
  const names = (list: readonly string[] = []): string => (list.length === 0 ? "none" : `(${list.join(", ")})`);
  const settings = [
    ["key-changed", "key", (table: TableModel) => names(table.key)],
    ["indexes-changed", "indexes", (table: TableModel) => table.indexes?.map(names).join(", ") || "none"],
    ["partitions-changed", "partitions", (table: TableModel) => names(table.partitionBy)],
  ] as const;
  for (const [kind, label, textOf] of settings) {
    if (textOf(before) !== textOf(after)) note([], kind, `${label} changed from ${textOf(before)} to ${textOf(after)}`);
  }
}

function compareFields(
  before: readonly Column[],
  after: readonly Column[],
  outer: readonly string[],
  note: Note,
): void {
  const oldNames = new Set(before.map(({ name }) => name));
  const current = new Map(after.toReversed().map((column) => [column.name, column]));
  const added = after.filter(({ name }) => !oldNames.has(name));
  const declared = new Map(added.flatMap((column) => column.formerNames?.map((name) => [name, column] as const) ?? []));
  const renamed = new Set(before.flatMap(({ name }) => declared.get(name) ?? []));
  const candidates = new Set(added.filter((column) => !renamed.has(column)));

  for (const [index, column] of before.entries()) {
    if (!oldNames.delete(column.name)) continue;
    const path = [...outer, column.name];
    const next = current.get(column.name) ?? declared.get(column.name);
    if (!next) {
      const guess = guessRename(column, candidates, after[index]);
      if (guess) candidates.delete(guess);
      note(path, "dropped", `dropped (was ${describe(column.type)})`, guess?.name);
      continue;
    }
    if (next.name !== column.name) note(path, "renamed", `renamed to ${next.name}; stored data follows`, next.name);
    const [was, is] = [column, next].map(({ custom }) => custom?.exportName ?? "none");
    if (was !== is) note(path, "retyped", `custom type changed from ${was} to ${is}`);
    compareTypes(column.type, next.type, path, "", note);
  }
  for (const { name, type } of added.filter((column) => !renamed.has(column))) {
    if (type.nullable) note([...outer, name], "added", `new, optional (${describe(type)})`);
    else note([...outer, name], "added-required", `new and required (${describe(type)})`);
  }

  const kept = [...new Set(before.map(({ name }) => name))].filter((name) => current.has(name));
  const isKept = new Set(kept);
  const order = [...new Set(after.map(({ name }) => name))].filter((name) => isKept.has(name));
  if (!isDeepStrictEqual(kept, order)) note(outer, "reordered", `${outer.length > 0 ? "fields" : "columns"} reordered`);
}

/** A new column of the same type that has a similar name, the same comment, the same place, or no rival. */
function guessRename(dropped: Column, added: ReadonlySet<Column>, inItsPlace: Column | undefined): Column | undefined {
  const bare = (name: string): string =>
    name
      .toLowerCase()
      .replace(/[\s_-]/g, "")
      .slice(0, 100);
  const sameType = [...added].filter(({ type }) => sameStorage(type, dropped.type)).slice(0, 100);
  const scoreOf = (column: Column): number => {
    const [a, b] = [bare(dropped.name), bare(column.name)];
    const likeness = a.includes(b) || b.includes(a) ? 0.8 : 1 - editDistance(a, b) / Math.max(a.length, b.length);
    const sameComment = dropped.comment !== undefined && dropped.comment === column.comment;
    return likeness + Number(sameComment) + (column === inItsPlace || added.size === 1 ? 0.5 : 0);
  };
  const [best] = sameType.map((column) => ({ column, score: scoreOf(column) })).sort((a, b) => b.score - a.score);
  return best?.score >= 0.5 ? best.column : undefined;
}

function describe(type: DataType): string {
  const text = isJson(type) ? "JSON" : simpleString(type);
  return text.length > 60 ? `${type.kind}<...>` : text;
}

/** `part` names the place inside an array or a map, as in "elements ". */
function compareTypes(before: DataType, after: DataType, path: readonly string[], part: string, note: Note): void {
  if (before.kind === "struct" && after.kind === "struct") compareFields(before.fields, after.fields, path, note);
  else if (before.kind === "array" && after.kind === "array") {
    compareTypes(before.element, after.element, path, "elements ", note);
  } else if (before.kind === "map" && after.kind === "map") {
    compareTypes(before.key, after.key, path, "keys ", note);
    compareTypes(before.value, after.value, path, "values ", note);
  } else if (isJson(before) && isJson(after)) {
    if (!accepts(after.json, before.json))
      note(path, "retyped", `${part}retyped: its JSON no longer allows all that it did`);
    else if (!accepts(before.json, after.json)) note(path, "widened", `${part}JSON type widened`);
  } else if (describe(before) !== describe(after)) {
    const change = `from ${describe(before)} to ${describe(after)}`;
    if (isLonger(before, after)) note(path, "widened", `${part}widened ${change}`);
    else note(path, "retyped", `${part}retyped ${change}`);
  } else if (before.kind === "string" && after.kind === "string") compareEnums(before, after, path, part, note);

  if (!before.nullable && after.nullable) note(path, "now-nullable", `${part}now nullable`);
  if (before.nullable && !after.nullable) note(path, "now-required", `${part}now required`);
}

/** The one change of type that alters neither a value nor a result: more room in a varchar. */
function isLonger(before: DataType, after: DataType): boolean {
  if (before.kind !== "string" || after.kind !== "string" || isJson(after) || after.values || after.collation)
    return false;
  const [was, is] = [before.limit, after.limit];
  return was !== undefined && !was.padded && (is === undefined || (!is.padded && is.length > was.length));
}

function compareEnums(
  before: StringDataType,
  after: StringDataType,
  path: readonly string[],
  part: string,
  note: Note,
): void {
  const list = (values: readonly string[]): string => values.map((value) => JSON.stringify(value)).join(", ");
  if (!after.values) return before.values && note(path, "enum-widened", `${part}now any string (was an enum)`);
  if (!before.values) return note(path, "enum-narrowed", `${part}narrowed to ${list(after.values)}`);
  const [was, is] = [new Set(before.values), new Set(after.values)];
  const [lost, gained] = [[...was].filter((value) => !is.has(value)), [...is].filter((value) => !was.has(value))];
  if (lost.length > 0) note(path, "enum-narrowed", `${part}enum narrowed: lost ${list(lost)}`);
  if (gained.length > 0) note(path, "enum-widened", `${part}enum widened: gained ${list(gained)}`);
}
