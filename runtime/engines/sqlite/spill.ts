import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";

/** A queue of batches that keeps the first in memory and the rest in a temporary file. */
export class Spill<Batch> {
  private first: Batch | undefined;
  private file: { readonly folder: string; readonly descriptor: number } | undefined;
  private readonly sizes: number[] = [];
  private taken = 0;
  private position = 0;

  push(batch: Batch): void {
    if (this.first === undefined && !this.file) return void (this.first = batch);
    if (!this.file) {
      const folder = mkdtempSync(join(tmpdir(), "doric-gen-"));
      this.file = { folder, descriptor: openSync(join(folder, "rows"), "a+", 0o600) };
      // Where an open file can be removed, nothing is left behind even if the process is killed.
      if (process.platform !== "win32") rmSync(folder, { recursive: true });
    }
    const bytes = serialize(batch);
    writeFileSync(this.file.descriptor, bytes);
    this.sizes.push(bytes.length);
  }

  shift(): Batch | undefined {
    const { first, file } = this;
    this.first = undefined;
    if (first !== undefined || !file || this.taken === this.sizes.length) return first;
    const bytes = Buffer.allocUnsafe(this.sizes[this.taken++]);
    this.position += readSync(file.descriptor, bytes, 0, bytes.length, this.position);
    return deserialize(bytes);
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    rmSync(this.file.folder, { recursive: true, force: true });
    this.file = undefined;
  }
}
