// Sorts rows into the files of their partitions, with a bound on the rows held in memory and no file kept open.
import { appendFile, mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { codeOf, sparkError } from "../../errors/errors.js";
import type { Row, Value } from "../../values/value.js";
import type { FileEncoder, FormatWriter } from "../format.js";

const MAX_HELD_WEIGHT = 48 << 20;
const VALUE_WEIGHT = 16;

/** About how many bytes of memory a value takes. */
function weightOf(value: Value): number {
  if (typeof value === "string" || value instanceof Uint8Array) return VALUE_WEIGHT + value.length;
  if (typeof value !== "object" || value === null) return VALUE_WEIGHT;
  let weight = VALUE_WEIGHT;
  for (const item of value) weight += weightOf(item);
  return weight;
}

interface Part {
  readonly folder: string;
  readonly encoder: FileEncoder;
  rows: Row[];
  weight: number;
}

export class PartFiles {
  /** Written so far. */
  bytes = 0;
  private readonly parts = new Map<string, Part>();
  private readonly madeFolders = new Set(["", "."]);
  private heldWeight = 0;

  /** Each file is `root/folder/fileName`. */
  constructor(
    private readonly root: string,
    private readonly fileName: string,
    private readonly writer: FormatWriter,
  ) {}

  get folders(): string[] {
    return [...this.parts.keys()];
  }

  /** Makes sure that a folder gets a file, even with no rows. */
  partIn(folder: string): Part {
    let part = this.parts.get(folder);
    if (!part) this.parts.set(folder, (part = { folder, encoder: this.writer.startFile(), rows: [], weight: 0 }));
    return part;
  }

  add(folder: string, row: Row): void {
    const part = this.partIn(folder);
    const weight = weightOf(row);
    part.rows.push(row);
    part.weight += weight;
    this.heldWeight += weight;
  }

  /** Writes the parts that are large enough, and then the largest while too much is held. */
  async spill(): Promise<void> {
    if (this.heldWeight < this.writer.batchWeight) return;
    const limit = this.heldWeight > MAX_HELD_WEIGHT ? MAX_HELD_WEIGHT / 2 : Infinity;
    for (const part of [...this.parts.values()].sort((a, b) => b.weight - a.weight)) {
      if (part.weight < this.writer.batchWeight && this.heldWeight <= limit) break;
      await this.append(part, this.encode(part), false);
    }
  }

  async finish(signal: AbortSignal | undefined): Promise<void> {
    for (const part of this.parts.values()) {
      signal?.throwIfAborted();
      await this.append(part, Buffer.concat([this.encode(part), part.encoder.finish()]), true);
    }
  }

  private encode(part: Part): Uint8Array {
    const bytes = part.rows.length > 0 ? part.encoder.add(part.rows) : new Uint8Array();
    this.heldWeight -= part.weight;
    part.rows = [];
    part.weight = 0;
    return bytes;
  }

  private async append({ folder }: Part, bytes: Uint8Array, flush: boolean): Promise<void> {
    await this.makeFolder(folder);
    await appendFile(join(this.root, folder, this.fileName), bytes, { flush });
    this.bytes += bytes.length;
  }

  private async makeFolder(folder: string): Promise<void> {
    if (this.madeFolders.has(folder)) return;
    await this.makeFolder(dirname(folder));
    await mkdir(join(this.root, folder)).catch((error: unknown) => {
      if (codeOf(error) !== "EEXIST") throw error;
      const reason = "this disk takes it for another partition's folder, which differs only in case or accents";
      throw sparkError("INVALID_PARTITION_VALUE", `Cannot write ${folder}: ${reason}.`);
    });
    this.madeFolders.add(folder);
  }
}
