// Raw SQL sees plain forms, never stored ones, and its result is checked against its declared type.
import { DoricMultiError, messageOf, preview, problem, type Problem } from "../../../errors/errors.js";
import type { Expression, RawSql } from "../../../ir/expression.js";
import type { Scope } from "../../../sql/writer.js";
import { DOUBLE, isFloating, isNumeric, STRING } from "../../../types/data-type.js";
import { displayName } from "../../../types/print.js";
import { formatDate, formatDateTime } from "../../../values/calendar.js";
import { formatDecimal } from "../../../values/decimal.js";
import { Misfit } from "../../../values/misfit.js";
import type { ValueFunction } from "../../../values/value.js";
import type { Connection } from "../connection.js";
import { foreignReader } from "../forms/foreign.js";
import { toSql, type SqlValue } from "../forms/stored.js";
import type { ScalarWriter } from "./scalars.js";

/** The digits that survive a REAL. */
const REAL_DIGITS = 15;

function refuse({ site }: RawSql, errorClass: string, message: string): never {
  throw new DoricMultiError("raw SQL", [problem(errorClass, message, site)]);
}

function plainForm(raw: RawSql, arg: Expression, sql: string, scalars: ScalarWriter): string {
  const { type } = arg;
  const convert = (to: typeof DOUBLE, plain: ValueFunction): string =>
    scalars.call([[sql, type]], to, (value: never) => (value === null ? null : plain(value)));
  if (type.kind === "date") return convert(STRING, formatDate);
  if (type.kind === "timestamp" || type.kind === "timestampNtz")
    return convert(STRING, (micros: bigint) => formatDateTime(micros).replace("T", " "));
  if (isFloating(type)) {
    return convert(DOUBLE, (value: number) =>
      Number.isNaN(value) ? refuse(raw, "UNSUPPORTED_FEATURE", "SQLite's own SQL has no NaN.") : value,
    );
  }
  if (type.kind !== "decimal") return `(${sql})`;
  if (type.precision <= REAL_DIGITS)
    return convert(DOUBLE, (unscaled: bigint) => Number(formatDecimal(unscaled, type.scale)));
  return refuse(
    raw,
    "UNSUPPORTED_FEATURE",
    `SQLite's own SQL has no form for ${displayName(type)}. Cast it to DoubleType or StringType first.`,
  );
}

function spliced({ parts }: RawSql, args: readonly string[]): string {
  // The line break ends a comment that the text may end in.
  return `(${parts.map((part, index) => part + (args[index] ?? "")).join("")}\n)`;
}

export function rawSql(raw: RawSql, scalars: ScalarWriter, scope: Scope): string {
  if (raw.parts.some((part) => part.includes("\0")))
    refuse(raw, "PARSE_SYNTAX_ERROR", "SQL cannot hold a NUL character.");
  const { type } = raw;
  const [read, write] = [foreignReader(type), toSql(type)];
  const check = (cell: SqlValue): SqlValue => {
    const isText = typeof cell === "string";
    const lenient =
      type.kind === "string"
        ? !isText
        : isText && type.kind !== "decimal" && (isNumeric(type) || type.kind === "boolean");
    try {
      if (cell === null || !lenient) return write(read(cell));
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
    }
    return refuse(raw, "DATATYPE_MISMATCH", `The SQL was declared ${displayName(type)}, but gave ${preview(cell)}.`);
  };
  const args = raw.args.map((arg) => plainForm(raw, arg, scalars.write(arg, scope), scalars));
  return scalars.programs.scalar(([cell]) => check(cell), [spliced(raw, args)]);
}

/** Has SQLite check each piece of raw SQL alone, so that a mistake is placed at its own line. */
export function checkRawSql(connection: Connection, pieces: ReadonlySet<RawSql>): void {
  const problems: Problem[] = [];
  for (const raw of pieces) {
    try {
      connection.db
        .prepare(
          `SELECT ${spliced(
            raw,
            raw.args.map(() => "(?)"),
          )}`,
        )
        .bind(raw.args.map(() => null));
    } catch (error) {
      const message = messageOf(error);
      const errorClass = /no such function/.test(message)
        ? "UNRESOLVED_ROUTINE"
        : /no such column/.test(message)
          ? "UNRESOLVED_COLUMN"
          : "PARSE_SYNTAX_ERROR";
      problems.push(problem(errorClass, `SQLite refused this SQL: ${message}`, raw.site));
    }
  }
  if (problems.length > 0) throw new DoricMultiError("raw SQL", problems);
}
