import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { GeneratorError } from "../diagnostics.js";
import { disk } from "../files/file-tree.js";
import type { Options } from "../options.js";
import { generateFrom, type GenerateResult } from "./generate.js";
import { RecordingTree, stillHolds, type Look } from "./receipt.js";

/** The options of {@link watch}. */
export interface WatchOptions extends Options {
  /** Ends the watch. */
  readonly signal?: AbortSignal | undefined;
  /** Told of each run. After an error the output is as it was, and the watch goes on. */
  readonly onRun?: ((result: GenerateResult | GeneratorError) => void) | undefined;
}

/** Long enough for an editor to finish saving. */
const SETTLE_MS = 50;
/** Shared and network folders send no events. */
const POLL_MS = 2000;

/**
 * Does what `npx doric-gen --watch` does: generates now, and again whenever the config, a schema or a file that one
 * refers to changes. The promise ends when `signal` aborts.
 */
export async function watch({ signal, onRun, ...options }: WatchOptions = {}): Promise<void> {
  while (!signal?.aborted) {
    const tree = new RecordingTree(disk);
    const result = await generateFrom(tree, options).catch((error: unknown) => {
      if (error instanceof GeneratorError) return error;
      throw error;
    });
    onRun?.(result);
    await untilChanged(tree.looks, signal);
  }
}

function untilChanged(looks: readonly Look[], signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout | undefined;
    const compareIn = (delay: number): void => {
      clearTimeout(timer);
      timer = setTimeout(() => (signal?.aborted || !stillHolds(looks, disk) ? finish() : compareIn(POLL_MS)), delay);
    };
    const finish = (): void => {
      clearTimeout(timer);
      for (const watcher of watchers) watcher.close();
      signal?.removeEventListener("abort", finish);
      resolve();
    };

    // Folders are watched and not files, since an editor may save by replacing the file.
    const paths = new Set(looks.map(([, path]) => path));
    const folders = new Set(looks.map(([operation, path]) => (operation === "list" ? path : dirname(path))));
    const watchers = Array.from(folders).flatMap((folder) => {
      const onEvent = (_event: string, name: string | null): void => {
        if (name === null || paths.has(folder) || paths.has(join(folder, basename(name)))) compareIn(SETTLE_MS);
      };
      try {
        return fs.watch(folder, onEvent).on("error", () => compareIn(SETTLE_MS));
      } catch {
        return []; // Polling covers a folder that is missing or cannot be watched.
      }
    });
    signal?.addEventListener("abort", finish);
    compareIn(0);
  });
}
