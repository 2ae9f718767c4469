import type { SqliteTools } from "../../../ir/definitions.js";

/** SQLite's `length`, `substr`, `trim` and GLOB stop at a NUL. */
export function unlessNul(text: string, native: string, { fallback }: SqliteTools): string {
  return `CASE WHEN instr(${text}, char(0)) THEN ${fallback} ELSE ${native} END`;
}

/** SQLite knows the case of ASCII letters only. */
export function ifAscii(text: string, native: string, { fallback }: SqliteTools): string {
  return `CASE WHEN length(${text}) <> octet_length(${text}) THEN ${fallback} ELSE ${native} END`;
}
