import type { Diagnostic } from "../diagnostics.js";
import { renderModules } from "../emit/modules.js";
import { disk } from "../files/file-tree.js";
import type { Options } from "../options.js";
import { loadProject } from "../project.js";
import { compareOutput } from "./compare.js";
import { RecordingTree, saveReceipt } from "./receipt.js";
import { writeOutput } from "./write.js";

/** What {@link generate} did. Paths are absolute. */
export interface GenerateResult {
  /** The output folder. */
  readonly out: string;
  /** The names of the tables. */
  readonly tables: readonly string[];
  /** The modules that were new or had changed. The others are not touched. */
  readonly written: readonly string[];
  /** The modules of tables that are gone. */
  readonly removed: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/**
 * Does what `npx doric-gen` does. If anything has an error, it throws a `GeneratorError` and writes nothing.
 *
 * @example
 * const { written } = await generate({ schemas: ["schemas"], out: "src/generated" });
 */
export function generate(options: Options = {}): Promise<GenerateResult> {
  return generateFrom(new RecordingTree(disk), options);
}

/** @internal */
export async function generateFrom(tree: RecordingTree, options: Options): Promise<GenerateResult> {
  const { settings, tables, warnings } = await loadProject(tree, options);
  const { out, cwd } = settings;
  const modules = await renderModules(tables, out);
  const differences = await writeOutput(out, modules, cwd);
  const outcome = { tables: tables.map(({ name }) => name), warnings };

  const output = new RecordingTree(disk);
  try {
    if (compareOutput(output, out, modules).length === 0)
      saveReceipt(options, [...tree.looks, ...output.looks], outcome);
  } catch {
    // Another generator is already replacing the output, and will leave its own receipt.
  }
  const files = (gone: boolean): string[] =>
    differences.filter(({ state }) => (state === "leftover") === gone).map(({ file }) => file);
  return { out, ...outcome, written: files(false), removed: files(true) };
}
