// The files that a path stands for, by Spark's rules.
import { readdir, stat } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { codeOf, sparkError, unsupported } from "../../errors/errors.js";
import { readFailure } from "../system-errors.js";
import { settle } from "./commit.js";
import { partitionOf, type Partition } from "./partitions.js";

export interface DataFile {
  readonly path: string;
  readonly size: number;
  /** The partition folders between the given path and the file. */
  readonly partitions: readonly Partition[];
  /** Those that the given path itself ends in. They are columns only if a schema asks for them. */
  readonly outerPartitions: readonly Partition[];
}

const GLOB_MARK = /[*?[{]/;
const URL_SCHEME = /^[a-z][a-z\d+.-]+:\/\//i;
const MAX_DEPTH = 64;
const naturally = new Intl.Collator("en", { numeric: true }).compare;

export function isHidden(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("=")) || name.endsWith("._COPYING_");
}

export function refuseRemote(path: string): void {
  if (URL_SCHEME.test(path))
    throw unsupported(`The path ${path}`, "SQLite reads and writes local files. Use a Spark session.");
}

async function statOf(path: string): Promise<{ size: number; isDirectory(): boolean } | undefined> {
  return stat(path).catch((error: unknown) => {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw error;
  });
}

/** The partition folders that a folder's path ends in. */
function trailingPartitions(folder: string): Partition[] {
  const all = resolve(folder).split(sep).map(partitionOf);
  return all.slice(all.lastIndexOf(undefined) + 1) as Partition[];
}

async function settledNames(folder: string): Promise<string[]> {
  const names = await readdir(folder);
  return (await settle(folder, names)) ? readdir(folder) : names;
}

type Found = Pick<DataFile, "path" | "size">;

async function filesUnder(folder: string, depth = 0): Promise<Found[]> {
  const names = await settledNames(folder);
  if (names.includes("_delta_log")) {
    throw unsupported(`Reading the Delta table ${folder} as files`, "only its log knows which of them are current.");
  }
  const files: Found[] = [];
  let plainFolder: string | undefined;
  let hasOwnFiles = false;
  for (const name of names.filter((one) => !isHidden(one)).sort(naturally)) {
    const path = join(folder, name);
    const stats = await stat(path);
    if (!stats.isDirectory()) {
      hasOwnFiles = true;
      // Spark leaves an empty file for a task that had no rows.
      if (stats.size > 0) files.push({ path, size: stats.size });
    } else if (!partitionOf(name) || depth > MAX_DEPTH) plainFolder ??= name;
    else for (const file of await filesUnder(path, depth + 1)) files.push(file);
  }
  if (plainFolder === undefined || hasOwnFiles) return files;
  const advice = `Name the folders to read, or use a glob such as ${join(folder, "*")}`;
  throw sparkError(
    "CONFLICTING_DIRECTORY_STRUCTURES",
    `${folder} holds the folder ${plainFolder}, which is not named column=value. ${advice}.`,
  );
}

async function filesAt(path: string): Promise<Found[] | undefined> {
  const stats = await statOf(path);
  return stats && (stats.isDirectory() ? filesUnder(path) : [{ path, size: stats.size }]);
}

async function globbed(pattern: string): Promise<{ base: string; files: Found[] } | undefined> {
  const { glob } = await import("tinyglobby");
  const parts = pattern.split(sep === "/" ? "/" : /[\\/]/);
  // A folder that exists is taken by its name, whatever marks are in it.
  let fixed = parts.findIndex((part) => GLOB_MARK.test(part));
  while (fixed < parts.length - 1 && (await statOf(parts.slice(0, fixed + 1).join("/")))) fixed++;
  const base = fixed === 0 ? "." : `${parts.slice(0, fixed).join("/")}/`;
  if (!(await statOf(base))) return undefined;
  await settledNames(base);
  const rest = parts.slice(fixed).join("/").replace(/\/+$/, "").replace(/[()]/g, "\\$&");
  const matches = await glob(rest, { cwd: base, onlyFiles: false, expandDirectories: false });
  const visible = matches.filter((match) => !match.split("/").some(isHidden)).map((match) => join(base, match));
  for (const folder of new Set(visible.map(dirname))) if (await settle(folder)) return globbed(pattern);
  const files: Found[] = [];
  for (const path of visible.sort(naturally)) {
    // `**` matches the files too, so its folders would only repeat them.
    if (rest.includes("**") && /[*]$/.test(rest) && path.endsWith(sep)) continue;
    for (const file of (await filesAt(path)) ?? []) if (file.size > 0) files.push(file);
  }
  return visible.length > 0 ? { base, files } : undefined;
}

async function listPath(path: string): Promise<DataFile[]> {
  refuseRemote(path);
  await settle(path);
  const own = await filesAt(path);
  const isFile = own?.[0]?.path === path;
  const found = own
    ? { base: isFile ? dirname(path) : path, files: own }
    : GLOB_MARK.test(path) && (await globbed(path));
  if (!found) throw sparkError("PATH_NOT_FOUND", `Path does not exist: ${resolve(path)}.`);
  const outerPartitions = trailingPartitions(found.base);
  return found.files.map((file) => {
    const folders = relative(found.base, dirname(file.path)).split(sep);
    return { ...file, partitions: folders.flatMap((folder) => partitionOf(folder) ?? []), outerPartitions };
  });
}

export const partitionNames = (file: DataFile | undefined): string[] => file?.partitions.map(({ name }) => name) ?? [];

/** Each file once, in the order of the paths and then of their names. */
export async function listFiles(paths: readonly string[]): Promise<DataFile[]> {
  const files = new Map<string, DataFile>();
  for (const path of paths) {
    const listed = await listPath(path).catch((error: unknown) => Promise.reject(readFailure(path, error)));
    for (const file of listed) if (!files.has(resolve(file.path))) files.set(resolve(file.path), file);
  }
  const [first, ...others] = files.values();
  const layoutOf = (file: DataFile): string => `[${partitionNames(file).join(", ")}]`;
  const odd = others.find((file) => layoutOf(file) !== layoutOf(first));
  if (!odd) return [...files.values()];
  const layouts = `${first.path} is partitioned by ${layoutOf(first)}, but ${odd.path} by ${layoutOf(odd)}`;
  throw sparkError("CONFLICTING_PARTITION_COLUMN_NAMES", `${layouts}. Read them apart, or move one.`);
}
