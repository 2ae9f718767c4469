import { isDeepStrictEqual } from "node:util";
import { editDistance } from "../../runtime/errors/suggest.js";
import { DdlError, DdlScanner } from "../../runtime/types/ddl-scanner.js";
import type { Diagnostics } from "../diagnostics.js";
import type { Source } from "../files/source.js";
import type { TableModel } from "../model.js";
import { atStatementEnd, isNext, readQualifiedName, readTableBody, skipToken } from "./create-table.js";

const STATEMENTS = new Set(
  `add alter analyze begin cache call clear comment commit convert copy create declare delete deny desc describe dfs drop
  else end execute explain export from fsck generate get grant if import insert list load lock map merge msck optimize
  reduce refresh reorg repair replace reset restore revoke rollback select set show start sync table truncate uncache
  undrop unlock unset update use vacuum values with`.split(/\s+/),
);
const TABLE_ON_NEW_LINE = /(?<=\n)create\s+(or\s+replace\s+)?(external\s+)?table\s[^;(]{1,500}\(/iy;
const TABLE_MODIFIERS = ["external", "global", "temporary", "temp", "transient", "streaming", "live"];
const COLUMN_CHANGES = ["add column", "add columns", "drop column", "drop columns", "rename column", "replace columns"];

/** Whether the text starts with a statement, as opposed to a column that is called `comment` or `start`. */
export function startsWithStatement(text: string): boolean {
  try {
    return STATEMENTS.has(new DdlScanner(text).word()?.toLowerCase() ?? "");
  } catch (error) {
    if (error instanceof DdlError) return false;
    throw error;
  }
}

/** Reads the `CREATE TABLE` statements of a script, and passes over the rest. */
export function readScript(source: Source, diagnostics: Diagnostics): TableModel[] {
  const scanner = new DdlScanner(source.text);
  // Spark's names ignore case.
  const tables = new Map<string, TableModel>();
  const dropped = new Set<string>();

  const warn = (message: string, offset: number): void => diagnostics.warn(message, source.placeAt(offset));

  function readStatement(): void {
    const start = scanner.offset;
    const verb = scanner.word()?.toLowerCase();
    if (verb === "create" || verb === "replace") {
      const replaces = verb === "replace" || scanner.keywords("or", "replace") || scanner.keywords("or", "refresh");
      while (TABLE_MODIFIERS.some((word) => scanner.keywords(word)));
      if (scanner.keywords("table")) return readCreate(start, replaces);
      scanner.peek();
      const offset = scanner.offset;
      const kind = scanner.word()?.toLowerCase() ?? scanner.expected("TABLE");
      if (kind.length < 8 && editDistance(kind, "table") <= 2)
        scanner.fail(`expected TABLE but found "${kind}"`, offset);
    } else if (
      verb === "set" &&
      /^\s*[\w.:]+\s*=\s*[^\s'"(]/.test(source.text.slice(scanner.offset, scanner.offset + 200))
    ) {
      skipLine(scanner);
    } else if (verb === "drop" && scanner.keywords("table")) {
      scanner.keywords("if", "exists");
      dropped.add(readTableName(scanner).join(".").toLowerCase());
    } else if (verb === "alter" && scanner.keywords("table")) {
      const name = readTableName(scanner).join(".");
      if (changesColumns(scanner)) {
        warn(`ALTER TABLE is passed over, so "${name}" keeps the name and columns of its CREATE TABLE`, start);
      }
    } else if (verb === undefined ? scanner.peek() !== "(" : !STATEMENTS.has(verb)) {
      scanner.offset = start;
      scanner.expected("a statement such as CREATE TABLE");
    }
    skipStatement(scanner);
  }

  function readCreate(start: number, replaces: boolean): void {
    const ifAbsent = scanner.keywords("if", "not", "exists");
    const nameParts = readTableName(scanner);
    const name = nameParts.join(".");
    const place = source.placeAt(start);
    if (!hasColumnList(scanner)) {
      diagnostics.warn(`"${name}" is passed over: its CREATE TABLE does not list its columns`, place);
      return skipStatement(scanner);
    }
    const table = { name, nameParts, place, ...readTableBody(scanner, warn) };
    const id = name.toLowerCase();
    const earlier = tables.get(id);
    if (dropped.delete(id) || replaces || !earlier) tables.set(id, table);
    else if (!isDeepStrictEqual(columnsOf(earlier), columnsOf(table))) {
      const message = `"${name}" was created with other columns on line ${earlier.place.line}`;
      diagnostics[ifAbsent ? "warn" : "error"](message, place);
    }
  }

  let mistakes = 0;
  while (mistakes < 1000) {
    let start: number | undefined;
    try {
      while (scanner.accept(";"));
      if (scanner.peek() === "") break;
      start = scanner.offset;
      readStatement();
    } catch (error) {
      if (!(error instanceof DdlError)) throw error;
      mistakes++;
      diagnostics.error(error.reason, source.placeAt(error.offset));
      if (start === undefined) break;
      resumeAfter(scanner, start);
    }
  }
  return [...tables.values()];
}

const columnsOf = (table: TableModel): unknown => table.columns.map(({ name, type }) => [name, type]);

/** Moves past a statement that has a mistake. If an endless string hides its end, the next table will do. */
function resumeAfter(scanner: DdlScanner, start: number): void {
  scanner.offset = start;
  try {
    skipToken(scanner);
    skipStatement(scanner);
  } catch (error) {
    if (!(error instanceof DdlError)) throw error;
    const search = new RegExp(TABLE_ON_NEW_LINE, "gi");
    search.lastIndex = start + 1;
    scanner.offset = search.exec(scanner.text)?.index ?? scanner.text.length;
  }
}

/** Stops at a semicolon, or at a line that starts a table where the semicolon was left out. */
function skipStatement(scanner: DdlScanner): void {
  while (!atStatementEnd(scanner)) {
    TABLE_ON_NEW_LINE.lastIndex = scanner.offset;
    if (TABLE_ON_NEW_LINE.test(scanner.text)) return;
    skipToken(scanner);
  }
}

/** The value of a setting is plain text, in which a quote or `/*` starts nothing. */
function skipLine(scanner: DdlScanner): void {
  const rest = /[^;\n]*/y;
  rest.lastIndex = scanner.offset;
  scanner.offset += rest.exec(scanner.text)![0].length;
}

function readTableName(scanner: DdlScanner): string[] {
  const start = scanner.offset;
  if (scanner.keywords("identifier") && scanner.accept("(") && /['"]/.test(scanner.peek())) {
    const inner = new DdlScanner(scanner.string());
    scanner.expect(")");
    try {
      const parts = readQualifiedName(inner);
      if (inner.peek() === "") return parts;
    } catch (error) {
      if (!(error instanceof DdlError)) throw error;
    }
    scanner.fail("IDENTIFIER needs a table's name", start);
  }
  scanner.offset = start;
  const parts = readQualifiedName(scanner);
  if (scanner.text.startsWith("${", scanner.offset - 1))
    scanner.fail("variables are not filled in", scanner.offset - 1);
  return parts;
}

function hasColumnList(scanner: DdlScanner): boolean {
  if (scanner.peek() !== "(") {
    const clauses = "as like using location options partitioned clustered cluster comment tblproperties stored row";
    if (atStatementEnd(scanner) || isNext(scanner, ...clauses.split(" "), "select", "shallow", "deep", "clone")) {
      return false;
    }
    scanner.expected('"("');
  }
  return true;
}

function changesColumns(scanner: DdlScanner): boolean {
  if (isNext(scanner, ...COLUMN_CHANGES, "rename to")) return true;
  if (!scanner.keywords("alter") && !scanner.keywords("change")) return false;
  scanner.keywords("column");
  readQualifiedName(scanner);
  return !isNext(scanner, "comment", "set default", "drop default", "set tags");
}
