import { inputsOf, type Expression } from "../ir/expression.js";
import { inputsFirst } from "../ir/plan.js";
import { conditionsOf, inputBlocks, type Block } from "./block.js";

/** What a query really needs of one block. */
export interface Usage {
  /** The columns that something reads. */
  readonly columns: Set<number>;
  /** The columns of its `from` that it reads. */
  readonly inputs: Set<number>;
  /** The blocks that read it. */
  readonly readers: Block[];
}

/** Each block's usage, inputs first. A column that nothing reads is never computed, and so never fails, as in Spark. */
export function prune(root: Block, wanted: readonly number[]): Map<Block, Usage> {
  const blocks = inputsFirst(root, inputBlocks);
  const usages = new Map(
    blocks.map((block): [Block, Usage] => [block, { columns: new Set(), inputs: new Set(), readers: [] }]),
  );
  for (const id of wanted) usages.get(root)!.columns.add(id);

  for (const block of blocks.reverse()) {
    const { columns, inputs } = usages.get(block)!;
    const { from } = block;
    const read = (expression: Expression): void => {
      for (const id of inputsOf(expression)) inputs.add(id);
    };
    for (const id of block.groupBy ?? []) columns.add(id);
    for (const id of columns) read(block.columns.get(id)!);
    conditionsOf(block).forEach(read);
    if (block.sorted) for (const key of block.order) read(key.expression);
    if (from.kind === "generate") read(from.array);

    inputBlocks(block).forEach((input, position) => {
      const usage = usages.get(input)!;
      usage.readers.push(block);
      if (from.kind !== "union") {
        for (const id of inputs) if (input.columns.has(id)) usage.columns.add(id);
      } else {
        from.ids.forEach((id, index) => inputs.has(id) && usage.columns.add(from.branches[position].ids[index]));
      }
    });
  }
  return usages;
}
