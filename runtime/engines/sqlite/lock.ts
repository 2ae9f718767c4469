import { AsyncLocalStorage } from "node:async_hooks";

/** The session itself or one transaction: a queue whose work runs one at a time. */
export class Turns {
  readonly depth: number;
  private rolledBack = false;
  private last: Promise<void> | undefined;
  private ended = false;

  constructor(private readonly parent?: Turns) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  get idle(): boolean {
    return this.last === undefined;
  }

  /** Work that outlives its transaction belongs to whatever enclosed it. */
  get live(): Turns {
    return this.ended && this.parent ? this.parent.live : this;
  }

  /** Whether this transaction, or one around it, was rolled back. */
  get undone(): boolean {
    return this.rolledBack || (this.parent?.undone ?? false);
  }

  markUndone(): void {
    this.rolledBack = true;
  }

  async take<Out>(work: () => Out | Promise<Out>): Promise<Out> {
    const earlier = this.last;
    let release!: () => void;
    const mine = (this.last = new Promise((resolve) => (release = resolve)));
    try {
      if (earlier) await earlier;
      return await work();
    } finally {
      if (this.last === mine) this.last = undefined;
      release();
    }
  }

  /** Waits for what is queued, and passes later work to the parent. */
  async end(): Promise<void> {
    while (this.last) await this.last;
    this.ended = true;
  }
}

/**
 * Tells which transaction the running code is inside. With it, a frame built from the session can be collected within a
 * transaction, where it would otherwise wait for that transaction for ever.
 */
export class TransactionContext {
  private readonly storage = new AsyncLocalStorage<Turns>();
  private open = 0;

  /** The innermost of the caller's own transaction and the one that its code runs in. */
  current(own: Turns): Turns {
    const [held, ambient] = [own.live, this.open > 0 ? this.storage.getStore()?.live : undefined];
    return ambient && ambient.depth > held.depth ? ambient : held;
  }

  async inside<Out>(turns: Turns, work: () => Promise<Out>): Promise<Out> {
    this.open++;
    try {
      return await this.storage.run(turns, work);
    } finally {
      await turns.end();
      // While it is enabled, every promise in the process pays for it.
      if (--this.open === 0) this.storage.disable();
    }
  }
}
