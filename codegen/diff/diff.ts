import { resolve } from "node:path";
import { GeneratorError, type Diagnostic } from "../diagnostics.js";
import { disk } from "../files/file-tree.js";
import { commitTree } from "../files/git-tree.js";
import { CONFIG_FILE, type Options } from "../options.js";
import { loadProject } from "../project.js";
import { compareTables, type SchemaChange } from "./changes.js";
import { findUses, type Use } from "./uses.js";

/** The options of {@link diff}. */
export interface DiffOptions extends Options {
  /** The commit, branch or tag to compare with. `"HEAD"` by default. */
  readonly ref?: string | undefined;
}

/** A change to a schema, with the code that it affects. */
export interface Change extends SchemaChange {
  /** The source lines that a breaking change affects. */
  readonly uses: readonly Use[];
}

/** What {@link diff} found. */
export interface DiffResult {
  readonly ref: string;
  /** Whether any change is breaking. */
  readonly breaking: boolean;
  readonly changes: readonly Change[];
  readonly warnings: readonly Diagnostic[];
}

/**
 * Does what `npx doric-gen diff` does: compares the schemas in the work tree with those of a commit.
 *
 * @example
 * const { breaking, changes } = await diff({ ref: "origin/main" });
 */
export async function diff({ ref = "HEAD", ...options }: DiffOptions = {}): Promise<DiffResult> {
  const cwd = resolve(options.cwd ?? "");
  const commit = commitTree(cwd, ref);
  const current = await loadProject(disk, options, { tableConfig: true });

  const hadConfig = commit.kind(resolve(cwd, options.config ?? CONFIG_FILE)) === "file";
  const { schemas, out } = current.settings;
  const paths = { config: undefined, schemas: schemas.map(({ base, text }) => resolve(base, text)), out };
  // A schema that was broken then must not stand in the way of the change that mends it.
  const then = { ...options, ...(!hadConfig && paths), skipInvalid: true };
  const old = await loadProject(commit, then, { missingSchemas: true, tableConfig: true }).catch((error: unknown) => {
    if (!(error instanceof GeneratorError)) throw error;
    throw new GeneratorError(
      error.errors.map((each) => ({ ...each, message: `in ${ref}: ${each.message}` })),
      cwd,
    );
  });
  const unread = current.settings.skipInvalid ? [] : old.skipped;
  const warnings = [...unread.map((each) => ({ ...each, message: `in ${ref}: ${each.message}` })), ...current.warnings];

  const found = compareTables(old.tables, current.tables);
  const breaking = found.filter((change) => change.breaking);
  const uses = await findUses(breaking, { ...old, settings: current.settings }, cwd);
  const changes = [
    ...breaking.map((change, index) => ({ ...change, uses: uses[index] })),
    ...found.filter((change) => !change.breaking).map((change) => ({ ...change, uses: [] })),
  ];
  return { ref, breaking: breaking.length > 0, changes, warnings };
}
