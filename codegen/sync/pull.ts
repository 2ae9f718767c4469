import { basename, extname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../../runtime/errors/errors.js";
import { didYouMean } from "../../runtime/errors/suggest.js";
import { storageOf, structOf, type Field } from "../../runtime/types/data-type.js";
import { fromSparkJson, toSparkJson } from "../../runtime/types/spark-json.js";
import { simpleString } from "../../runtime/types/print.js";
import { readSettings } from "../config/settings.js";
import { Diagnostics, fail, failOnSystemError, GeneratorError, type Diagnostic } from "../diagnostics.js";
import { Namespace } from "../emit/names.js";
import { discover } from "../files/discover.js";
import { disk } from "../files/file-tree.js";
import { replaceFile } from "../files/replace-file.js";
import type { TableModel } from "../model.js";
import type { Options } from "../options.js";
import { readTables } from "../readers/index.js";
import { namedByFile } from "../readers/table-name.js";

/** The options of {@link pull}. The files go to the first of `schemas`, which must be a folder. */
export interface PullOptions extends Pick<Options, "cwd" | "config" | "schemas"> {
  /** An SQLite file, or a Spark Connect URL. */
  readonly url: string;
  /** The tables to pull. All of them by default. */
  readonly tables?: readonly string[] | undefined;
}

/** What {@link pull} did. */
export interface PullResult {
  /** The names of the tables. */
  readonly tables: readonly string[];
  /** The schema files that were new or had changed, as absolute paths. */
  readonly written: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/**
 * Does what `npx doric-gen pull` does: writes a schema file for each table of a database, which it only reads.
 *
 * @example
 * await pull({ url: "app.db" });
 */
export async function pull({ url, tables, ...options }: PullOptions): Promise<PullResult> {
  const diagnostics = new Diagnostics();
  const { cwd, schemas, out, configFile } = readSettings(disk, options, diagnostics);
  diagnostics.throwErrors(cwd);
  const folder = resolve(schemas[0].base, schemas[0].text);
  if (disk.kind(folder) === "file" || (!disk.kind(folder) && /[*?{[]/.test(schemas[0].text))) {
    fail(`"${schemas[0].text}" is not a folder; name one with --schemas`, schemas[0].place);
  }
  const pulled = await readCatalog(/^\w{2,}:/.test(url) ? url : resolve(cwd, url), tables, diagnostics);

  const ignored = new Diagnostics();
  const existing = await readTables(disk, await discover(disk, schemas, [out, configFile], ignored), ignored);
  const byName = new Map(existing.map((table) => [table.name, table]));
  const stems = new Namespace();
  for (const { name } of disk.list(folder)) if (/\.json$/i.test(name)) stems.claim(basename(name, extname(name)));

  const files = new Map<string, string>();
  for (const [name, fields] of pulled) {
    const known = byName.get(name);
    if (known && !known.isStructJson) {
      if (simpleString(structOf(known.columns)) !== simpleString(structOf(fields))) {
        diagnostics.warn(`"${name}" has other columns in the database; remove this definition to pull it`, known.place);
      }
    } else if (!known || !isDeepStrictEqual(jsonOf(withComments(fields, known)), jsonOf(known.columns))) {
      const file = known?.place.file ?? join(folder, `${stems.claim(fileStemFor(name))}.json`);
      const naming = namedByFile(file).name === name && !name.includes(".") ? {} : { tableName: name };
      files.set(file, `${JSON.stringify({ ...naming, ...jsonOf(withComments(fields, known)) }, null, 2)}\n`);
    }
  }
  for (const [file, text] of files) {
    try {
      replaceFile(file, text);
    } catch (error) {
      failOnSystemError(error, "write this file", file);
    }
  }
  return { tables: [...pulled.keys()], written: [...files.keys()], warnings: diagnostics.warnings };
}

const jsonOf = (fields: readonly Field[]): object => toSparkJson(storageOf(structOf(fields))) as object;

/** A comment that was written in the file outlives a database that has none. */
function withComments(fields: readonly Field[], known: TableModel | undefined): Field[] {
  const comments = new Map(known?.columns.map(({ name, comment }) => [name, comment]));
  return fields.map((field) => ({ ...field, comment: field.comment ?? comments.get(field.name) }));
}

/** A file name that every system allows, and that is neither hidden nor one that the generator passes over. */
function fileStemFor(table: string): string {
  const stem = table
    .replace(/[^\p{L}\p{N}_-]/gu, "_")
    .slice(0, 60)
    .toWellFormed();
  return /^(con|prn|aux|nul|(com|lpt)\d|package(-lock)?|[tj]sconfig|)$/i.test(stem) ? `${stem}_` : stem;
}

async function readCatalog(
  url: string,
  wanted: readonly string[] | undefined,
  diagnostics: Diagnostics,
): Promise<Map<string, readonly Field[]>> {
  const { openSession } = await import("doric-gen");
  const pulled = new Map<string, readonly Field[]>();
  try {
    const session = await openSession(url, { readOnly: true });
    try {
      const all = await session.tables();
      for (const name of wanted ?? all) {
        try {
          const type = fromSparkJson((await session.table(name)).schema.toSparkJson());
          if (type.kind === "struct") pulled.set(name, type.fields);
        } catch (error) {
          const isKnown = all.includes(name);
          const message = `cannot read "${name}": ${messageOf(error).split("\n")[0]}${isKnown ? "" : didYouMean(name, all)}`;
          if (wanted) fail(message);
          diagnostics.warn(message);
        }
      }
    } finally {
      await session.close();
    }
  } catch (error) {
    throw error instanceof GeneratorError ? error : fail(messageOf(error));
  }
  return pulled;
}
