import { toHex } from "../../../values/value.js";
import type { SqlValue } from "../forms/stored.js";

/** SQL with its values. */
export interface Sql {
  readonly text: string;
  /** What better-sqlite3 takes: a value for each `?`, or one object with a value for each `?1`, `?2`. */
  readonly values: readonly SqlValue[];
  /** What each variable was bound for, where the writer said. */
  readonly origins: readonly unknown[];
  readonly numbered: boolean;
}

/** SQLite takes 32,766 variables, and finds equal ones in quadratic time. */
const MOST_VARIABLES = 2000;

/** SQLite may misread the last digit of a decimal fraction, but not a whole number times a power of two. */
function spelledDouble(value: number): string {
  if (value === 0 || !Number.isFinite(value))
    return `(${value < 0 || Object.is(value, -0) ? "-" : ""}${value === 0 ? "0.0" : "9e999"})`;
  const exponent = Math.max(Math.floor(Math.log2(Math.abs(value))) - 53, -1074);
  return `(${BigInt(value / 2 ** exponent)} * pow(2, ${exponent}))`;
}

/** A form that SQLite reads back exactly and that cannot be taken for anything else. Text with a NUL has none. */
function spelled(value: SqlValue): string | undefined {
  if (value === null) return "NULL";
  if (typeof value === "bigint") return `(${value})`;
  if (typeof value === "string") return value.includes("\0") ? undefined : `'${value.replaceAll("'", "''")}'`;
  return typeof value === "number" ? spelledDouble(value) : `x'${toHex(value)}'`;
}

/** The values of a query. Fragments refer to them by marks, so that they can be repeated and moved. */
export class Bindings {
  private readonly values: SqlValue[] = [];
  private readonly origins: unknown[] = [];

  /** The plus keeps SQLite from preparing the statement again for each value. */
  bind(value: SqlValue, origin?: unknown): string {
    this.origins.push(origin);
    return `+\0${this.values.push(value) - 1}\0`;
  }

  /** A value that is written twice keeps one number, so that SQLite sees when two aggregates are the same. */
  finish(marked: string): Sql {
    const parts = marked.split("\0");
    const numbers = new Map<number, number>();
    let numbered = false;
    for (let index = 1; index < parts.length; index += 2) {
      const mark = Number(parts[index]);
      const inline = numbers.size < MOST_VARIABLES || numbers.has(mark) ? undefined : spelled(this.values[mark]);
      if (numbers.has(mark)) numbered = true;
      else if (inline === undefined) numbers.set(mark, numbers.size + 1);
      parts[index] = inline ?? `\0${numbers.get(mark)}`;
    }
    const text = numbered
      ? parts.join("").replaceAll("\0", "?")
      : parts.map((part) => (part[0] === "\0" ? "?" : part)).join("");
    const marks = [...numbers.keys()];
    const values = marks.map((mark) => this.values[mark]);
    // The driver's types have no place for the object among the values.
    const byNumber = (): SqlValue => Object.fromEntries(values.map((value, index) => [index + 1, value])) as never;
    return {
      text,
      values: numbered ? [byNumber()] : values,
      origins: marks.map((mark) => this.origins[mark]),
      numbered,
    };
  }
}
