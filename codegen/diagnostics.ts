import { relative, sep } from "node:path";

/** A position in a file. Lines and columns count from 1. */
export interface Place {
  /** An absolute path. */
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

/** An error or a warning about a schema, the config or the output. */
export interface Diagnostic {
  readonly message: string;
  /** Absent when no one file is at fault. */
  readonly place?: Place | undefined;
}

/** Bad input or a failed write. It holds every error that was found, and the output is as it was. */
export class GeneratorError extends Error {
  override name = "GeneratorError";

  constructor(
    /** The errors, each with its place. */
    readonly errors: readonly Diagnostic[],
    cwd = process.cwd(),
  ) {
    super(errors.map((error) => formatDiagnostic(error, "error", cwd)).join("\n"));
  }
}

export function fail(message: string, place?: Place): never {
  throw new GeneratorError([{ message, place }]);
}

/** Gathers what is wrong, so that it can all be told at once. */
export class Diagnostics {
  readonly errors: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];

  error(message: string, place?: Place): void {
    this.errors.push({ message, place });
  }

  warn(message: string, place?: Place): void {
    this.warnings.push({ message, place });
  }

  /** Keeps the errors of a `GeneratorError`. Anything else is a fault of ours, and is thrown again. */
  keep(thrown: unknown): void {
    if (!(thrown instanceof GeneratorError)) throw thrown;
    for (const error of thrown.errors) this.errors.push(error);
  }

  throwErrors(cwd?: string): void {
    if (this.errors.length > 0) throw new GeneratorError(distinct(this.errors), cwd);
  }
}

/** A broken file is reported by every schema that refers to it; once is enough. */
export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

/** A path as users read it: from the current folder, with forward slashes on every system. */
export function displayPath(file: string, cwd: string): string {
  return relative(cwd, file).split(sep).join("/") || ".";
}

export function formatPlace({ file, line, column }: Place, cwd: string): string {
  return displayPath(file, cwd) + (line === undefined ? "" : `:${line}:${column ?? 1}`);
}

export function formatDiagnostic({ message, place }: Diagnostic, severity: "error" | "warning", cwd: string): string {
  return printable(`${place ? `${formatPlace(place, cwd)}: ` : ""}${severity}: ${message}`);
}

/** One line that cannot steer a terminal, whatever names it holds. */
export function printable(line: string): string {
  return line.replace(/[^\P{Cc}\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** A word as a POSIX shell needs it written. */
export function shellWord(word: string): string {
  return /^[\w./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** "1 table", "2 tables". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

const SYSTEM_REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than the system allows",
  ENOENT: "no such file or folder",
  ENOTDIR: "a file is in the way of a folder",
  EEXIST: "a file is in the way",
  EISDIR: "it is a folder",
  ELOOP: "its links go round in a circle",
  ENAMETOOLONG: "the name is too long",
};

/** The code of an error from the operating system. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error && "code" in error ? String(error.code) : undefined;
}

/** Throws an error from the operating system in plain words. */
export function failOnSystemError(error: unknown, action: string, file: string): never {
  const code = systemCode(error);
  if (code === undefined) throw error;
  return fail(`cannot ${action}: ${SYSTEM_REASONS[code] ?? "the system refused"} (${code})`, { file });
}
