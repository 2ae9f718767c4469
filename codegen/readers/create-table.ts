import { withNullable, type Field } from "../../runtime/types/data-type.js";
import type { DdlScanner } from "../../runtime/types/ddl-scanner.js";
import { readType } from "../../runtime/types/ddl.js";
import type { TableModel } from "../model.js";

/** What follows a table's name in `CREATE TABLE`. */
export type TableBody = Pick<TableModel, "columns" | "comment" | "key" | "partitionBy">;

interface Mention {
  readonly name: string;
  readonly offset: number;
}

const CONSTRAINT_STARTS = ["constraint", "primary", "foreign", "unique", "check"];
const OPTION_STARTS = ["not null", "comment", "default", "generated", "references", "mask", ...CONSTRAINT_STARTS];
const CONSTRAINT_TRAITS = ["not enforced", "enforced", "rely", "norely", "deferrable", "initially deferred"].concat(
  ["delete", "update"].map((event) => `on ${event} no action`),
  ["match full", "enable", "novalidate", "timeseries"],
);

/** Whether one of these phrases is next. It is not consumed. */
export function isNext(scanner: DdlScanner, ...phrases: string[]): boolean {
  const start = scanner.offset;
  const found = phrases.some((phrase) => scanner.keywords(...phrase.split(" ")));
  scanner.offset = start;
  return found;
}

export function atStatementEnd(scanner: DdlScanner): boolean {
  return scanner.peek() === ";" || scanner.peek() === "";
}

/** Passes over a word, a string, a quoted name or a single mark. */
export function skipToken(scanner: DdlScanner): void {
  const next = scanner.peek();
  const { text, offset } = scanner;
  const bodyEnd = text.startsWith("$$", offset) ? text.indexOf("$$", offset + 2) : -1;
  if (bodyEnd >= 0) scanner.offset = bodyEnd + 2;
  else if (/^r?['"]/i.test(text.slice(offset, offset + 2))) scanner.string();
  else if (next === "`") scanner.identifier();
  else if (scanner.word() === undefined) scanner.offset++;
}

/** Passes over a token, or over brackets and all that they hold. */
function skipTerm(scanner: DdlScanner): void {
  scanner.peek();
  const start = scanner.offset;
  let depth = 0;
  do {
    if (atStatementEnd(scanner))
      scanner.fail(depth > 0 ? 'this "(" is never closed' : "the statement ends early", start);
    depth += scanner.peek() === "(" ? 1 : scanner.peek() === ")" ? -1 : 0;
    skipToken(scanner);
  } while (depth > 0);
}

export function readQualifiedName(scanner: DdlScanner): string[] {
  const parts = [scanner.identifier()];
  while (scanner.accept(".")) parts.push(scanner.identifier());
  return parts;
}

/** Reads from the column list to the end of the statement. */
export function readTableBody(scanner: DdlScanner, warn: (message: string, offset: number) => void): TableBody {
  const columns: Field[] = [];
  const key: Mention[] = [];
  const partitions: string[] = [];
  let comment: string | undefined;

  readList(scanner, () => {
    if (isTableConstraint(scanner)) readConstraint(scanner, key);
    else columns.push(readColumn(scanner, key));
  });
  if (scanner.peek() === "," || scanner.peek() === ")") scanner.expected("the end of the statement");
  // A script may leave out the semicolon between two statements.
  while (!atStatementEnd(scanner) && !isNext(scanner, "create", "drop table", "alter table")) {
    if (scanner.keywords("partitioned", "by")) readList(scanner, () => readPartition(scanner, columns, partitions));
    else if (scanner.keywords("comment")) {
      scanner.accept("=");
      comment = scanner.string();
    } else if (scanner.keywords("default", "collation")) {
      if (!scanner.keywords("utf8_binary"))
        warn("DEFAULT COLLATION is passed over; write COLLATE on each column", scanner.offset);
    } else if (!scanner.keywords("show", "create")) skipTerm(scanner);
  }

  const find = (name: string): string | undefined =>
    (
      columns.find((column) => column.name === name) ??
      columns.find((column) => column.name.toLowerCase() === name.toLowerCase())
    )?.name;
  const keyNames = key.map(
    ({ name, offset }) => find(name) ?? scanner.fail(`the key's "${name}" is no column`, offset),
  );
  return {
    columns: columns.map((column) =>
      keyNames.includes(column.name) ? { ...column, type: withNullable(column.type, false) } : column,
    ),
    comment,
    key: keyNames,
    partitionBy: partitions.flatMap((name) => find(name) ?? []),
  };
}

function readList(scanner: DdlScanner, readItem: () => void): void {
  scanner.expect("(");
  do readItem();
  while (scanner.accept(","));
  if (!scanner.accept(")")) scanner.expected('"," or ")"');
}

/** None of these words is reserved, so `check INT` is a column. */
function isTableConstraint(scanner: DdlScanner): boolean {
  const start = scanner.offset;
  if (!isNext(scanner, ...CONSTRAINT_STARTS)) return false;
  const named = scanner.word()?.toLowerCase() === "constraint";
  if (named) skipToken(scanner);
  const found = named ? isNext(scanner, ...CONSTRAINT_STARTS) : scanner.peek() === "(" || isNext(scanner, "key");
  scanner.offset = start;
  return found;
}

/** Reads a constraint of the table, or of `column`. Only a primary key is kept. */
function readConstraint(scanner: DdlScanner, key: Mention[], column?: Mention): void {
  if (scanner.keywords("constraint")) scanner.identifier();
  const start = scanner.offset;
  if (scanner.keywords("primary", "key")) {
    if (key.length > 0) scanner.fail("a table has only one primary key", start);
    if (column) key.push(column);
    else {
      readList(scanner, () => {
        key.push(readMention(scanner));
        scanner.keywords("timeseries");
      });
    }
  } else if (scanner.keywords("check") || scanner.keywords("unique") || scanner.keywords("foreign", "key")) {
    if (scanner.peek() === "(") skipTerm(scanner);
  } else if (!isNext(scanner, "references")) scanner.expected("a constraint");
  if (scanner.keywords("references")) {
    readQualifiedName(scanner);
    if (scanner.peek() === "(") skipTerm(scanner);
  }
  while (CONSTRAINT_TRAITS.some((trait) => scanner.keywords(...trait.split(" "))));
}

function readMention(scanner: DdlScanner): Mention {
  scanner.peek();
  return { offset: scanner.offset, name: scanner.identifier() };
}

function readColumn(scanner: DdlScanner, key: Mention[], mention = readMention(scanner)): Field {
  const type = readType(scanner, 1);
  let nullable = true;
  let comment: string | undefined;
  while (scanner.peek() !== "," && scanner.peek() !== ")") {
    if (scanner.keywords("not", "null")) nullable = false;
    else if (scanner.keywords("comment")) comment = scanner.string();
    else if (scanner.keywords("generated", "by", "default")) skipExpression(scanner);
    else if (["default", "generated", "mask"].some((word) => scanner.keywords(word))) skipExpression(scanner);
    else if (isNext(scanner, "references", ...CONSTRAINT_STARTS)) readConstraint(scanner, key, mention);
    else if (!scanner.keywords("null")) break;
  }
  return { name: mention.name, type: withNullable(type, nullable), ...(comment !== undefined && { comment }) };
}

/** Passes over a default or a generation rule, as far as the column's next option. */
function skipExpression(scanner: DdlScanner): void {
  const atEnd = (): boolean => scanner.peek() === "," || scanner.peek() === ")" || atStatementEnd(scanner);
  if (atEnd()) scanner.expected("an expression");
  do {
    if (!scanner.keywords("is", "not")) skipTerm(scanner);
  } while (!atEnd() && !isNext(scanner, ...OPTION_STARTS));
}

/** A partition is a column named before, a new column with its type, or a transform such as `days(ts)`. */
function readPartition(scanner: DdlScanner, columns: Field[], partitions: string[]): void {
  const mention = readMention(scanner);
  if (scanner.peek() === "(") return skipTerm(scanner);
  if (scanner.accept(".")) return void readQualifiedName(scanner);
  if (scanner.peek() !== "," && scanner.peek() !== ")") columns.push(readColumn(scanner, [], mention));
  partitions.push(mention.name);
}
