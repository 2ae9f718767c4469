import { sparkError } from "../../errors/errors.js";
import type { BadRow } from "../../ir/files.js";
import { Misfit } from "../../values/misfit.js";
import type { ReadTask } from "../format.js";

/** A row that is broken as a whole. */
export function malformed(reason: string): Misfit {
  return new Misfit(reason, "MALFORMED_RECORD_IN_PARSING");
}

/** Hands a row that does not fit to the caller's `onBadRow`, or else throws. */
export function rejectRow(
  task: Pick<ReadTask, "path" | "onBadRow">,
  error: unknown,
  row: Pick<BadRow, "line" | "text" | "value">,
): void {
  if (!(error instanceof Misfit)) throw error;
  const column = error.path === "" ? undefined : error.path.slice(1);
  const place = `${task.path}:${row.line}${column === undefined ? "" : `, column \`${column}\``}`;
  const message = `${place}: ${error.message}.`;
  if (!task.onBadRow) throw sparkError(error.errorClass, message);
  task.onBadRow({ file: task.path, ...row, ...(column !== undefined && { column }), message });
}
