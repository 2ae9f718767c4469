import { codeOf, DoricError, sparkError } from "../../errors/errors.js";

/** Asks for a query to be run again without its optimistic forms. */
export class Retry extends Error {}

export function isBusy(error: unknown): boolean {
  return (codeOf(error) ?? "").startsWith("SQLITE_BUSY") || codeOf(error) === "SQLITE_PROTOCOL";
}

export function needsRetry(error: unknown): boolean {
  return (
    error instanceof Retry || (codeOf(error) === "SQLITE_ERROR" && (error as Error).message === "integer overflow")
  );
}

export function constraintClass(error: unknown): string | undefined {
  const code = codeOf(error) ?? "";
  if (/^SQLITE_CONSTRAINT_(PRIMARYKEY|UNIQUE|ROWID)$/.test(code)) return "DUPLICATE_KEY";
  if (code === "SQLITE_CONSTRAINT_NOTNULL") return "NOT_NULL_CONSTRAINT_VIOLATION";
  return code.startsWith("SQLITE_CONSTRAINT") || code === "SQLITE_MISMATCH" ? "CHECK_CONSTRAINT_VIOLATION" : undefined;
}

const CAUSES: readonly (readonly [code: string, cause: string])[] = [
  ["SQLITE_FULL", "its disk, or that of the temporary folder, is full. Nothing was written"],
  [
    "SQLITE_READONLY_DIRECTORY",
    "its folder is read-only, and SQLite keeps a journal there. In WAL mode even reading needs one: to read such a file there, first run PRAGMA journal_mode = DELETE on it",
  ],
  ["SQLITE_READONLY_ROLLBACK", "a write was cut short, and undoing it needs a session that is not read-only"],
  ["SQLITE_READONLY_DBMOVED", "the file was moved or deleted while it was open"],
  ["SQLITE_READONLY", "the file or its folder is read-only"],
  [
    "SQLITE_CANTOPEN",
    "it cannot be opened. Check that it and its folder exist, and their permissions. In WAL mode, even reading needs a folder that can be written",
  ],
  ["SQLITE_NOTADB", "it is not an SQLite database"],
  ["SQLITE_CORRUPT", "the file is damaged"],
  ["SQLITE_IOERR", "reading or writing failed, as when a disk or a quota is full. Nothing was written"],
  ["SQLITE_BUSY", "another connection kept it locked for longer than lockTimeout"],
];
const LIMITS = /too many|too big|too large|at most \d+ tables|parser stack overflow|recursion limit/i;

/** SQLite's error as one that names the file and the cause. Any other error stays as it is. */
export function explainFailure(error: unknown, path: string): unknown {
  const code = codeOf(error) ?? "";
  if (!code.startsWith("SQLITE_")) return error;
  const { message } = error as Error;
  const constraint = constraintClass(error);
  if (constraint) return sparkError(constraint, `The database refused the change: ${message}.`, error);
  if (LIMITS.test(message))
    return sparkError("UNSUPPORTED_FEATURE", `This is past a limit of SQLite: ${message}.`, error);
  const cause = CAUSES.find(([prefix]) => code.startsWith(prefix))?.[1] ?? message;
  return new DoricError(`Cannot use the database ${path}: ${cause} (${code}).`, { cause: error });
}
