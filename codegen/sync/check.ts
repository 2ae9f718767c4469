import { resolve } from "node:path";
import type { Diagnostic } from "../diagnostics.js";
import { disk } from "../files/file-tree.js";
import type { Options } from "../options.js";
import type { Difference } from "./compare.js";
import { outcomeIfUnchanged } from "./receipt.js";

/** The options of {@link check}. */
export interface CheckOptions extends Options {
  /** Judge what is about to be committed, not the work tree. */
  readonly staged?: boolean | undefined;
}

/** What {@link check} found. */
export interface CheckResult {
  /** Empty when the output is current. */
  readonly differences: readonly Difference[];
  /** The names of the tables. */
  readonly tables: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/**
 * Does what `npx doric-gen --check` does: compares the output with the schemas, and writes nothing.
 *
 * @example
 * const { differences } = await check();
 */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const { staged = false } = options;
  const tree = staged ? (await import("../files/git-tree.js")).stagedTree(resolve(options.cwd ?? "")) : disk;
  const unchanged = outcomeIfUnchanged(tree, options);
  if (unchanged) return { differences: [], ...unchanged };

  // Loaded only now, since a check that finds nothing changed should cost next to nothing.
  const { loadProject } = await import("../project.js");
  const { renderModules } = await import("../emit/modules.js");
  const { compareOutput } = await import("./compare.js");
  const { settings, tables, warnings } = await loadProject(tree, options, { missingSchemas: staged });
  const outcome = { tables: tables.map(({ name }) => name), warnings };
  const nothingStaged = staged && tables.length === 0 && !tree.kind(settings.out);
  const differences = nothingStaged ? [] : compareOutput(tree, settings.out, await renderModules(tables, settings.out));
  return { differences, ...outcome };
}
