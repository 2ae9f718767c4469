import { has, inputsOf, Trait } from "../../ir/expression.js";
import { compileProgram } from "../../ir/evaluate.js";
import type { Row, Value } from "../../values/value.js";
import type { Stage } from "./query/sources.js";

/** The rows of files that a query needs: only its columns, from the partitions that its conditions leave. */
export async function* fileRows(
  { scan, positions, block }: Stage & { kind: "files" },
  signal?: AbortSignal,
): AsyncIterable<readonly Row[]> {
  const { readFiles } = await import("../../formats/index.js");
  const positionOf = (id: number): number => scan.output.findIndex((attribute) => attribute.id === id);
  const tests = block.where.filter((term) => !has(term, Trait.volatile | Trait.opaque | Trait.outer));
  const keepPartition = (known: ReadonlyMap<number, Value>): boolean =>
    tests.every((term) => {
      if (!inputsOf(term).every((id) => known.has(positionOf(id)))) return true;
      const {
        inputs,
        evaluators: [evaluate],
      } = compileProgram([term]);
      const slots: Value[] = [];
      for (const { expression, slot } of inputs) slots[slot] = known.get(positionOf(inputsOf(expression)[0]))!;
      try {
        return evaluate(slots) === true;
      } catch {
        // The query raises the error itself, if a row gets that far.
        return true;
      }
    });

  const takesFirstRows =
    block.limit && block.where.length === 0 && block.order.length === 0 && !block.groupBy && !block.windowed;
  let wanted = takesFirstRows ? block.limit.count + block.limit.offset : Infinity;
  for await (const batch of readFiles(scan.source, { columns: positions, keepPartition, signal })) {
    yield batch;
    if ((wanted -= batch.length) <= 0) return;
  }
}
