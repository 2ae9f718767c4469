// The session's temporary views, which stand for uploaded rows, cached frames and files.
import { randomBytes } from "node:crypto";
import type { Cluster } from "./cluster.js";
import type { RelationMessage, Text } from "./connect/messages.js";

/** What the server holds for one source. */
export interface Held {
  /** The first is the one that queries read. */
  readonly views: string[];
  checkpoint?: Text;
  ready?: Promise<void> | undefined;
}

export class Views {
  /** Two clients may share a session, through `session_id`. */
  private readonly prefix = `doric_${randomBytes(4).toString("hex")}`;
  private count = 0;
  private readonly held = new WeakMap<object, Held>();
  private readonly unused: Held[] = [];
  /** No query can name the view of a frame that the program no longer has. */
  private readonly registry = new FinalizationRegistry<Held>((held) => held.ready && this.unused.push(held));

  constructor(private readonly cluster: Cluster) {}

  newName(): string {
    return `${this.prefix}_${++this.count}`;
  }

  of(key: object): Held {
    let held = this.held.get(key);
    if (!held) {
      this.held.set(key, (held = { views: [this.newName()] }));
      this.registry.register(key, held);
    }
    return held;
  }

  /** Runs `create` unless it has already succeeded for this key. */
  async ensure(key: object, create: (held: Held) => Promise<void>): Promise<void> {
    const held = this.of(key);
    while (held.ready) {
      // Another query's attempt may fail for a reason of its own, such as its signal.
      if (await held.ready.then(() => true).catch(() => false)) return;
    }
    held.ready = create(held).catch((error: unknown) => {
      held.ready = undefined;
      throw error;
    });
    await held.ready;
  }

  /** For a view that each query makes anew. */
  async replace(key: object, input: RelationMessage, signal: AbortSignal | undefined): Promise<void> {
    const held = this.of(key);
    await this.cluster.createView(held.views[0], input, signal);
    held.ready = Promise.resolve();
  }

  /** Frees the server's memory. Whatever is left goes with the session, so a failure is of no concern. */
  async drop(all: readonly Held[]): Promise<void> {
    for (const { views, checkpoint } of all) {
      try {
        for (const view of views) await this.cluster.run(`DROP VIEW IF EXISTS ${view}`);
        if (checkpoint) await this.cluster.command({ forget: { checkpoint } });
      } catch {
        return;
      }
    }
  }

  async dropUnused(): Promise<void> {
    await this.drop(this.unused.splice(0));
  }
}
