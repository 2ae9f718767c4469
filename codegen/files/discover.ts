import { basename, join, relative, resolve, sep } from "node:path";
import type { Diagnostics, Place } from "../diagnostics.js";
import { byCodeUnit } from "../model.js";
import type { Entry, FileTree } from "./file-tree.js";

/** Something that a table may come from. */
export interface Input {
  readonly path: string;
  /** A `stray` is a file of no known extension that lies in a folder: it is passed over unless it holds a schema. */
  readonly kind: "file" | "stray" | "parquetFolder" | "deltaFolder";
}

/** A file, folder or glob that the user named. */
export interface SchemaPath {
  readonly text: string;
  /** The folder that it is relative to. */
  readonly base: string;
  readonly place?: Place | undefined;
}

const SCHEMA_FILE = /\.(jsonc?|ya?ml|sql|hql|ddl|parquet|parq)$/i;
const NOT_A_SCHEMA =
  /\.(md|mdx|rst|html?|[cm]?[jt]sx?|py|ipynb|scala|java|sh|[ct]sv|log|crc|bak|orig|rej|sw.|te?mp|db|sqlite3?|zip|gz)$|[~#]$|^(readme|licen[cs]e|notice)(\.txt)?$/i;
const PROJECT_FILE = /^(package(-lock)?|[tj]sconfig(\..+)?|doric-gen\.config)\.json$/;

const isHidden = (name: string): boolean => name.startsWith(".") || name === "node_modules";
/** Spark's rule for the files of a data folder. */
export const isDataEntry = ({ name }: Entry): boolean => !/^\.|^_[^=]*$/.test(name);

/** Finds the inputs, in an order that does not depend on how they were named. */
export async function discover(
  tree: FileTree,
  paths: readonly SchemaPath[],
  excluded: readonly string[],
  diagnostics: Diagnostics,
): Promise<Input[]> {
  const found = new Map<string, Input["kind"]>();
  const add = (path: string, kind: Input["kind"]): void => {
    if (found.get(path) !== "file") found.set(path, kind);
  };
  const visible = (folder: string): Entry[] =>
    tree.list(folder).filter(({ name }) => !isHidden(name) && !excluded.includes(join(folder, name)));

  const addEntry = (path: string, kind: Entry["kind"]): void => {
    const name = basename(path);
    if (kind === "file") {
      if (!PROJECT_FILE.test(name) && !NOT_A_SCHEMA.test(name)) add(path, SCHEMA_FILE.test(name) ? "file" : "stray");
      return;
    }
    const tableKind = tableKindOf(name, tree.list(path));
    if (tableKind) add(path, tableKind);
    else for (const entry of visible(path)) addEntry(join(path, entry.name), entry.kind);
  };

  const addGlob = async ({ text, base }: SchemaPath): Promise<boolean> => {
    const { default: picomatch } = await import("picomatch");
    const scanned = picomatch.scan(text.split(sep).join("/"));
    if (!scanned.isGlob) return false;
    const root = resolve(base, scanned.base);
    const matches = picomatch(scanned.glob);
    const levels = scanned.glob.includes("**") ? Infinity : scanned.glob.split("/").length;
    let matched = false;
    const walk = (folder: string, level: number): void => {
      for (const { name, kind } of visible(folder)) {
        const path = join(folder, name);
        if (matches(relative(root, path).split(sep).join("/"))) {
          matched = true;
          addEntry(path, kind);
        } else if (kind === "folder" && level < levels) walk(path, level + 1);
      }
    };
    walk(root, 1);
    return matched;
  };

  for (const schemaPath of paths) {
    const path = resolve(schemaPath.base, schemaPath.text);
    const kind = tree.kind(path);
    if (kind === "file") add(path, "file");
    else if (kind === "folder") addEntry(path, kind);
    else if (!(await addGlob(schemaPath))) {
      const hint = schemaPath.text === "schemas" ? " Run `npx doric-gen init`, or name one with --schemas." : "";
      diagnostics.error(`no file or folder matches "${schemaPath.text}".${hint}`, schemaPath.place);
    }
  }
  return Array.from(found, ([path, kind]) => ({ path, kind })).sort((a, b) => byCodeUnit(a.path, b.path));
}

/** Whether a folder is one table's data, as opposed to a folder of schemas. */
function tableKindOf(name: string, entries: readonly Entry[]): Input["kind"] | undefined {
  if (entries.some((entry) => entry.name === "_delta_log")) return "deltaFolder";
  const data = entries.filter(isDataEntry);
  const isPart = (entry: Entry): boolean =>
    entry.kind === "folder" ? /^[^=]+=/.test(entry.name) : /^(part[-._]|data_)?\d.*\.parquet$/.test(entry.name);
  const marked = name.endsWith(".parquet") || entries.some((entry) => entry.name === "_SUCCESS");
  const numbered = data.every(isPart) && data.some((entry) => entry.kind === "folder" || !/^\d/.test(entry.name));
  return data.length > 0 && (marked || numbered) ? "parquetFolder" : undefined;
}
