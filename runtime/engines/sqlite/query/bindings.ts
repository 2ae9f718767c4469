import { toHex } from "../../../values/value.js";
import type { SqlValue } from "../forms/stored.js";

/** SQL with its values, in the order of its question marks. */
export interface Sql {
  readonly text: string;
  readonly values: readonly SqlValue[];
}

/** SQLite takes 32,766 variables, and finds equal ones in quadratic time. */
const MOST_VARIABLES = 2000;

/** A form that SQLite reads back exactly and that cannot be taken for anything else; doubles have none. */
function spelled(value: SqlValue): string | undefined {
  if (value === null) return "NULL";
  if (typeof value === "bigint") return `(+${value})`.replace("+-", "-");
  if (typeof value === "string") return value.includes("\0") ? undefined : `'${value.replaceAll("'", "''")}'`;
  return typeof value === "number" ? undefined : `x'${toHex(value)}'`;
}

/** The values of a query. Fragments refer to them by marks, so that they can be repeated and moved. */
export class Bindings {
  private readonly values: SqlValue[] = [];

  /** The plus keeps SQLite from preparing the statement again for each value. */
  bind(value: SqlValue): string {
    return `+\0${this.values.push(value) - 1}\0`;
  }

  finish(marked: string): Sql {
    const parts = marked.split("\0");
    const values: SqlValue[] = [];
    let text = parts[0];
    for (let index = 1; index < parts.length; index += 2) {
      const value = this.values[Number(parts[index])];
      const inline = values.length < MOST_VARIABLES ? undefined : spelled(value);
      if (inline === undefined) values.push(value);
      text += (inline ?? "?") + parts[index + 1];
    }
    return { text, values };
  }
}
