// What SQLite's planner will do with each SELECT, and where it has to be kept from doing it.
import { has, Trait } from "../../../ir/expression.js";
import type { TableScan } from "../../../ir/plan.js";
import { conditionsOf, inputBlocks, type Block, type JoinFrom } from "../../../sql/block.js";
import type { Layout } from "../../../sql/writer.js";
import type { BoundColumn } from "../tables/binding.js";
import { isMembership } from "./joins.js";
import { positionsOf, type SourceContext } from "./sources.js";

/** SQLite joins 64 tables, and recurses for each SELECT that reads another. */
const MOST_JOINED = 24;
const DEEPEST_CHAIN = 64;
/** It also copies a SELECT for each reader, so a frame that is reused at every step would double each time. */
const MOST_COPIES = 500;

/** What is known of a block once it is written. */
interface Written {
  /** How many SELECTs nest inside it, up to a temporary table. */
  readonly depth: number;
  /** How many SELECTs it stands for when each is copied for each of its readers. */
  readonly copies: number;
  /** How many tables it adds to a join that it is merged into. */
  readonly tables: number;
  /** Whether it has conditions that SQLite could mix with those of its reader. */
  readonly filters: boolean;
}

const A_TABLE: Written = { depth: 0, copies: 1, tables: 1, filters: false };

export class Planner {
  private readonly written = new Map<Block, Written>();

  constructor(private readonly context: SourceContext) {}

  /** Notes a block that is being written, and says whether it needs a fence. */
  record(block: Block, layout: Layout): boolean {
    const fenced = this.needsFence(block, layout);
    const inputs = inputBlocks(block).map((input) => this.writtenOf(input));
    const isFullJoin = block.from.kind === "join" && block.from.how === "full";
    const merges = !fenced && !block.limit && !block.groupBy && !block.windowed;
    this.written.set(block, {
      depth: inputs.reduce((deepest, { depth }) => Math.max(deepest, depth), 0) + 1,
      copies: inputs.reduce((total, { copies }) => total + copies, 0) * (isFullJoin ? 2 : 1) + 1,
      tables: merges ? this.tablesIn(block) : 1,
      filters: !fenced && (conditionsOf(block).length > 0 || inputs.some(({ filters }) => filters)),
    });
    return fenced;
  }

  /** Whether a block's rows must go to a temporary table. Its readers then see just a table. */
  takesAsStage(block: Block): boolean {
    const { depth, copies } = this.writtenOf(block);
    const tooLarge = depth >= DEEPEST_CHAIN || copies >= MOST_COPIES;
    if (tooLarge) this.written.set(block, A_TABLE);
    return tooLarge;
  }

  /** Whether a join searches the block for each row. It gets an automatic index only if its rows are stored first. */
  isSearched(block: Block, { usages }: Layout): boolean {
    return usages.get(block)!.readers.some(({ from }) => from.kind === "join" && this.searches(from, block));
  }

  /** Whether a scan of a table only picks stored columns. */
  isPlainScan(block: Block, layout: Layout): boolean {
    if (block.where.length > 0 || block.groupBy || block.windowed || block.sorted || this.isSearched(block, layout))
      return false;
    return [...layout.usages.get(block)!.columns].every((id) => this.isStored(block, id));
  }

  /** Whether a block is a plain scan with an index on this column. */
  isIndexed(block: Block, id: number): boolean {
    const { from } = block;
    const column = block.columns.get(id);
    if (from.kind !== "source" || from.plan.kind !== "table" || column?.kind !== "attribute") return false;
    const plain =
      !block.groupBy &&
      !block.windowed &&
      !block.sorted &&
      [...block.columns.values()].every((each) => each.kind === "attribute");
    return plain && this.boundColumn(from.plan, column.id).indexed;
  }

  /** Whether a column comes unchanged from a table, and so has the affinity of its type. */
  isStored(start: Block, startId: number): boolean {
    for (let [block, id] = [start, startId]; ;) {
      const column = block.columns.get(id);
      const { from } = block;
      if (column?.kind !== "attribute" || from.kind === "union") return false;
      id = column.id;
      if (from.kind === "source") return from.plan.kind === "table" && !this.boundColumn(from.plan, id).scan;
      block = from.kind === "join" ? (from.left.columns.has(id) ? from.left : from.right) : from.block;
    }
  }

  private boundColumn(scan: TableScan, id: number): BoundColumn {
    return this.context.bind(scan).columns[positionsOf(scan).get(id)!];
  }

  private writtenOf(block: Block): Written {
    return this.written.get(block) ?? A_TABLE;
  }

  /** Whether a join looks rows up in this side one by one, with no index to help. */
  private searches(from: JoinFrom, block: Block): boolean {
    const side = from.how === "full" ? "left" : from.how === "semi" || from.how === "anti" ? "right" : undefined;
    if (!side || from[side] !== block || isMembership(from)) return false;
    return !from.keys.some(({ [side]: key }) => key.kind === "attribute" && this.isIndexed(block, key.id));
  }

  private tablesIn(block: Block): number {
    const counts = inputBlocks(block).map((input) => this.writtenOf(input).tables);
    return block.from.kind === "union"
      ? Math.max(...counts)
      : Math.max(
          1,
          counts.reduce((a, b) => a + b, Number(block.from.kind === "generate")),
        );
  }

  /** SQLite merges a SELECT into its reader, and then computes its columns again at each use and mixes their conditions. */
  private needsFence(block: Block, layout: Layout): boolean {
    const { columns, readers } = layout.usages.get(block)!;
    if (readers.length === 0) return false;
    const { from } = block;
    const isTable = from.kind === "source" && from.plan.kind === "table";
    // Another program's column is converted as it is read, and SQLite cannot index a conversion that it has merged.
    const isComputed = (id: number): boolean => {
      const { kind } = block.columns.get(id)!;
      return kind === "attribute" ? isTable && !this.isStored(block, id) : kind !== "literal";
    };
    const computes = !block.groupBy && !block.windowed && (from.kind === "generate" || [...columns].some(isComputed));
    const conditions = conditionsOf(block);
    const filters = conditions.length > 0 || inputBlocks(block).some((input) => this.writtenOf(input).filters);
    const readerCanFail = readers.some(
      (reader) => reader.from.kind === "generate" || conditionsOf(reader).some((term) => has(term, Trait.fallible)),
    );
    const isRandom = conditions.some((term) => has(term, Trait.volatile));
    return computes || !!block.sorted || isRandom || (filters && readerCanFail) || this.tablesIn(block) > MOST_JOINED;
  }
}
