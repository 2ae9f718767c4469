import type { Connection } from "./connection.js";
import type { SqlValue } from "./forms/stored.js";
import { Spill } from "./spill.js";

type Batch = SqlValue[][];

const ROWS_PER_BATCH = 1000;

/**
 * Reads a statement's rows as they are asked for. Nothing else can run on a connection while an iterator is open,
 * so when something needs to, the remaining rows move to a temporary file.
 */
export class Cursor {
  private readonly spilled = new Spill<Batch>();
  private failure: { readonly error: unknown } | undefined;
  private open = true;

  constructor(
    private readonly connection: Connection,
    private readonly rows: Iterator<SqlValue[]>,
    private readonly onFinish: () => void,
  ) {
    connection.yieldIterator = () => this.spill();
  }

  /** Undefined after the last batch. */
  next(): Batch | undefined {
    const batch = this.open ? this.read() : this.spilled.shift();
    if (!batch && this.failure) throw this.failure.error;
    return batch;
  }

  close(): void {
    this.finish();
    this.spilled.close();
  }

  private read(): Batch | undefined {
    const batch: Batch = [];
    try {
      while (this.open && batch.length < ROWS_PER_BATCH) {
        const { done, value } = this.rows.next();
        if (done) this.finish();
        else batch.push(value);
      }
    } catch (error) {
      this.finish();
      if (batch.length === 0) throw error;
      this.failure = { error };
    }
    return batch.length > 0 ? batch : undefined;
  }

  private spill(): void {
    try {
      for (let batch = this.read(); batch; batch = this.read()) this.spilled.push(batch);
    } catch (error) {
      this.failure = { error };
      this.finish();
    }
  }

  private finish(): void {
    if (!this.open) return;
    this.open = false;
    this.rows.return?.();
    this.connection.yieldIterator = undefined;
    this.onFinish();
  }
}
