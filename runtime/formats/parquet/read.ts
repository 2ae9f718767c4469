import { closeSync, fstatSync, openSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { FileMetaData, RowGroup } from "hyparquet";
import { DoricError, messageOf, sparkError, type Problem } from "../../errors/errors.js";
import type { AnyReadOptions } from "../../ir/files.js";
import type { Field } from "../../types/data-type.js";
import { explainMisfit, Misfit } from "../../values/misfit.js";
import type { Row } from "../../values/value.js";
import type { FileTask, FormatReader, ReadTask } from "../format.js";
import { blankRow, matchColumns, refuseProblems } from "../match-columns.js";
import { planColumn, type ColumnPlan, type OpenLeaf } from "./assemble.js";
import { readFooter } from "./footer.js";
import { layoutOf } from "./layout.js";
import { mergeFields } from "./merge.js";
import { LeafCursor, type OpenFile } from "./pages.js";
import { rebaseOf } from "./rebase.js";
import { readParquetFields } from "./schema.js";

const BATCH_ROWS = 2048;

/** A damaged file fails the queries that read it, and not those that need only other partitions. */
async function infer(paths: readonly string[], options: AnyReadOptions): Promise<Field[]> {
  let fields: Field[] | undefined;
  let failure: unknown;
  for (const path of paths) {
    options.signal?.throwIfAborted();
    const own = await readParquetFields(path).catch((error: unknown) => void (failure ??= error));
    if (own) fields = fields ? mergeFields(fields, own, path) : own;
  }
  if (!fields && failure) throw failure;
  return fields ?? [];
}

/** A plan for each field that the file holds. */
function planFile(task: FileTask, footer: FileMetaData): { plans: (ColumnPlan | undefined)[]; problems: Problem[] } {
  const layout = layoutOf(footer);
  const { places, problems } = matchColumns(
    task,
    layout.fields.map(({ name }) => name),
  );
  const planning = { path: task.path, rebase: rebaseOf(footer), problems };
  const plans = task.fields.map(({ name, type }, index) =>
    places[index] < 0 ? undefined : planColumn(layout.children[places[index]], type, name, planning),
  );
  return { plans, problems };
}

async function check(task: FileTask): Promise<Problem[]> {
  return planFile(task, await readFooter(task.path)).problems;
}

function leavesOf(file: OpenFile, group: RowGroup): OpenLeaf {
  return (leaf, convert) => {
    const { meta_data: chunk, file_path: elsewhere, crypto_metadata: encrypted } = group.columns[leaf.chunk];
    if (!chunk || encrypted || elsewhere) throw new Error("the column is encrypted or kept in another file");
    return new LeafCursor(file, leaf, chunk, convert);
  };
}

function located(error: unknown, path: string, row: number, column: string): unknown {
  const place = (inner = ""): string => `${path}, row ${row}, column \`${column}${inner.replace(/^(?=[^[])/, ".")}\``;
  if (error instanceof Misfit) return explainMisfit(error, place);
  if (error instanceof DoricError) return error;
  return sparkError("FAILED_READ_FILE", `${place()} cannot be read: ${messageOf(error)}.`, error);
}

async function* read(task: ReadTask): AsyncGenerator<Row[]> {
  const footer = await readFooter(task.path);
  const { plans, problems } = planFile(task, footer);
  refuseProblems(problems);
  const blank = blankRow(task.fields);
  const columns = [...new Set(task.columns)].filter((index) => plans[index]);
  const descriptor = openSync(task.path, "r");
  let [rowsBefore, row, column] = [0, 0, 0];
  try {
    const file = { descriptor, size: fstatSync(descriptor).size, onBytes: task.onBytes };
    for (const group of footer.row_groups) {
      const nexts = columns.map((index) => plans[(column = index)]!(leavesOf(file, group)));
      for (let left = Number(group.num_rows); left > 0; left -= BATCH_ROWS) {
        const rows = Array.from({ length: Math.min(left, BATCH_ROWS) }, () => blank.slice());
        nexts.forEach((next, place) => {
          for (column = columns[place], row = 0; row < rows.length; row++) rows[row][column] = next();
        });
        rowsBefore += rows.length;
        row = 0;
        yield rows;
        // Pages are read without waiting, so timers and signals need a turn.
        await nextTurn();
      }
    }
  } catch (error) {
    throw located(error, task.path, rowsBefore + row + 1, task.fields[column].name);
  } finally {
    closeSync(descriptor);
  }
}

export const reader: FormatReader = { infer, check, read };
