import fs from "node:fs";
import { join } from "node:path";
import { failOnSystemError, systemCode } from "../diagnostics.js";
import { MAX_FILE_BYTES } from "../limits.js";

export type EntryKind = "file" | "folder";

export interface Entry {
  readonly name: string;
  readonly kind: EntryKind;
}

/** Where the generator reads from: the disk, git's index or a commit. Paths are absolute. */
export interface FileTree {
  kind(path: string): EntryKind | undefined;
  /** A folder's entries, sorted by name. A missing folder has none. */
  list(folder: string): readonly Entry[];
  /** What {@link essenceOf} keeps of a file. */
  read(file: string): Buffer;
}

const PARQUET_MAGIC = Buffer.from("PAR1");
const SMALL_FILE_BYTES = 64 * 1024;

export function isParquet(bytes: Buffer): boolean {
  return PARQUET_MAGIC.equals(bytes.subarray(0, 4));
}

/**
 * The part of a file that a schema can come from. Parquet loses its rows, which leaves a footer that still reads as a
 * file. Anything else is cut just past the size limit.
 */
export function essenceOf(size: number, slice: (start: number, end: number) => Buffer): Buffer {
  const head = slice(0, Math.min(size, SMALL_FILE_BYTES));
  if (size <= SMALL_FILE_BYTES) return head;
  if (!isParquet(head)) return slice(0, Math.min(size, MAX_FILE_BYTES + 1));
  const tail = slice(size - 8, size);
  const footerBytes = isParquet(tail.subarray(4)) ? Math.min(tail.readUInt32LE(0), MAX_FILE_BYTES, size - 12) : 0;
  return Buffer.concat([PARQUET_MAGIC, slice(size - 8 - footerBytes, size)]);
}

export function sortedEntries(entries: Entry[]): Entry[] {
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}

const isMissing = (error: unknown): boolean => ["ENOENT", "ENOTDIR", "ELOOP"].includes(systemCode(error) ?? "");
const kindOf = (stats: fs.Stats | fs.Dirent): EntryKind | undefined =>
  stats.isFile() ? "file" : stats.isDirectory() ? "folder" : undefined;

/** A link back to a folder above it would make a walk endless. */
function isLoop(folder: string, name: string): boolean {
  return join(fs.realpathSync(folder), "/").startsWith(join(fs.realpathSync(join(folder, name)), "/"));
}

export const disk: FileTree = {
  kind(path) {
    try {
      return kindOf(fs.statSync(path));
    } catch (error) {
      return isMissing(error) ? undefined : failOnSystemError(error, "read it", path);
    }
  },

  list(folder) {
    try {
      const entries = fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry): Entry[] => {
        const { name } = entry;
        const kind = entry.isSymbolicLink() ? disk.kind(join(folder, name)) : kindOf(entry);
        return !kind || (kind === "folder" && entry.isSymbolicLink() && isLoop(folder, name)) ? [] : [{ name, kind }];
      });
      return sortedEntries(entries);
    } catch (error) {
      return isMissing(error) ? [] : failOnSystemError(error, "list this folder", folder);
    }
  },

  read(file) {
    let descriptor: number | undefined;
    try {
      const opened = (descriptor = fs.openSync(file, "r"));
      return essenceOf(fs.fstatSync(opened).size, (start, end) => {
        const bytes = Buffer.allocUnsafe(end - start);
        return bytes.subarray(0, fs.readSync(opened, bytes, 0, bytes.length, start));
      });
    } catch (error) {
      return failOnSystemError(error, "read this file", file);
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  },
};
