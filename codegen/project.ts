import { readSettings, type Settings } from "./config/settings.js";
import { configureTables } from "./config/tables.js";
import { Diagnostics, distinct, formatPlace, GeneratorError, type Diagnostic } from "./diagnostics.js";
import { nameTables, type NamedTable } from "./emit/names.js";
import { discover } from "./files/discover.js";
import type { FileTree } from "./files/file-tree.js";
import type { TableModel } from "./model.js";
import type { Options } from "./options.js";
import { readTables } from "./readers/index.js";

/** The tables that a config and its schemas describe. */
export interface Project {
  readonly settings: Settings;
  readonly tables: readonly NamedTable[];
  readonly warnings: readonly Diagnostic[];
  /** The warnings that would have been errors without `skipInvalid`. */
  readonly skipped: readonly Diagnostic[];
}

/** What may go wrong without stopping the work. */
export interface Leniency {
  /** Git has no empty folders, so there a path that matches nothing is no mistake. */
  readonly missingSchemas?: boolean;
  /** A comparison can go ahead while the config still names a column that was dropped. */
  readonly tableConfig?: boolean;
}

/** Reads the config and every schema, and throws all their errors at once. */
export async function loadProject(tree: FileTree, options: Options, leniency: Leniency = {}): Promise<Project> {
  const diagnostics = new Diagnostics();
  let settings: Settings;
  try {
    settings = readSettings(tree, options, diagnostics);
  } catch (error) {
    throw error instanceof GeneratorError ? new GeneratorError(error.errors, options.cwd) : error;
  }
  const { cwd, out, configFile } = settings;
  const inputs = await discover(
    tree,
    settings.schemas,
    [out, configFile],
    leniency.missingSchemas ? new Diagnostics() : diagnostics,
  );

  const ofSchemas = new Diagnostics();
  const read = withoutNamesakes(await readTables(tree, inputs, ofSchemas), cwd, ofSchemas);
  for (const { message, place } of ofSchemas.warnings) diagnostics.warn(message, place);
  for (const { message, place } of ofSchemas.errors)
    diagnostics[settings.skipInvalid ? "warn" : "error"](message, place);

  const mayBeUnread = ofSchemas.errors.length > 0 || diagnostics.errors.length > 0;
  const earlier = diagnostics.errors.length;
  const onUnknown = mayBeUnread ? "ignore" : options.schemas ? "warn" : "error";
  const configured = configureTables(tree, read, settings.tables, onUnknown);
  if (leniency.tableConfig) diagnostics.warnings.push(...diagnostics.errors.splice(earlier));
  diagnostics.throwErrors(cwd);

  if (inputs.length === 0) diagnostics.warn("found no schema files");
  const tables = nameTables(configured, diagnostics);
  return { settings, tables, warnings: distinct(diagnostics.warnings), skipped: distinct(ofSchemas.errors) };
}

/** Leaves out the tables that share a name, since neither has the better claim. */
function withoutNamesakes(tables: readonly TableModel[], cwd: string, diagnostics: Diagnostics): TableModel[] {
  const firsts = new Map<string, TableModel>();
  const shared = new Set<string>();
  for (const table of tables) {
    const first = firsts.get(table.name);
    if (first) {
      shared.add(table.name);
      diagnostics.error(`the table "${table.name}" is also defined at ${formatPlace(first.place, cwd)}`, table.place);
    } else firsts.set(table.name, table);

    const seen = new Set<string>();
    for (const { name } of table.columns) {
      if (seen.has(name)) diagnostics.warn(`"${table.name}" has more than one column called "${name}"`, table.place);
      seen.add(name);
    }
  }
  return tables.filter(({ name }) => !shared.has(name));
}
