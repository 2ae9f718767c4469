import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { sparkError, unsupported } from "../errors/errors.js";
import type { AnyWriteOptions, FileFormat, FileWriteMode } from "../ir/files.js";
import { containsType, structOf, type Field } from "../types/data-type.js";
import type { Row } from "../values/value.js";
import { realTarget, settle, Stage } from "./folders/commit.js";
import { listFiles, partitionNames, refuseRemote } from "./folders/listing.js";
import { PartFiles } from "./folders/part-files.js";
import { folderNamer } from "./folders/partitions.js";
import { writerOf } from "./load.js";
import { writeFailure } from "./system-errors.js";

const WHOLE_TARGET = "";
let lastWriteTime = 0;

/** Names sort by the time of their write, so appended rows are read back last. */
function newFileName(extension: string): string {
  lastWriteTime = Math.max(Date.now(), lastWriteTime + 1);
  return `part-${lastWriteTime}-${randomBytes(8).toString("hex")}${extension}`;
}

/** Whether a write in this mode has anything to do. */
function mayWrite(path: string, target: string, mode: FileWriteMode): boolean {
  if (!existsSync(target)) return true;
  if (mode !== "error") return mode !== "ignore";
  throw sparkError("PATH_ALREADY_EXISTS", `Path ${path} already exists. Set \`mode\` to "overwrite" or "append".`);
}

function refuseUnsafeOverwrite(path: string, target: string, singleFile: boolean): void {
  const refuse = (reason: string): never => {
    throw sparkError("UNSUPPORTED_OVERWRITE.PATH", `Cannot overwrite ${path}: ${reason}.`);
  };
  if (join(process.cwd(), sep).startsWith(join(target, sep))) refuse("this program is running in it");
  if (singleFile && statSync(target).isDirectory())
    refuse("it is a folder, and `singleFile` would put one file in its place");
}

/** Files that are added to a folder must be readable together with those in it. */
async function refuseMixing(
  format: FileFormat,
  path: string,
  stored: readonly Field[],
  partitionBy: readonly string[],
): Promise<void> {
  const refuse = (reason: string): never => {
    throw sparkError("INCOMPATIBLE_DATA_FOR_PATH", `Cannot add to ${path}: ${reason}.`);
  };
  if (!statSync(path).isDirectory()) refuse("it is a file, and rows can be added only to a folder");
  const last = (await listFiles([path])).at(-1);
  if (!last) return;
  const [existing, wanted] = [partitionNames(last).join(", "), partitionBy.join(", ")];
  if (existing !== wanted) refuse(`it is partitioned by [${existing}], but \`partitionBy\` is [${wanted}]`);
  const existingFormat = /\.(parquet|csv|json)l?(?:\.gz)?$/i.exec(last.path)?.[1].toLowerCase() ?? format;
  if (existingFormat !== format) refuse(`it holds ${existingFormat} files`);
  if (format !== "parquet") return;
  const [{ readParquetFields }, { mergeFields }] = await Promise.all([
    import("./parquet/schema.js"),
    import("./parquet/merge.js"),
  ]);
  mergeFields(await readParquetFields(last.path), stored, "the rows to write");
}

/** The highest folder or file of a path that the target does not have yet, or else the whole path. */
function firstMissing(target: string, path: string): string {
  const parent = dirname(path);
  return parent === "." || existsSync(join(target, parent)) ? path : firstMissing(target, parent);
}

/** Writes all of the rows or none: whatever fails, and even if the process is killed, the path has old data or new. */
export async function writeFiles(
  format: FileFormat,
  path: string,
  fields: readonly Field[],
  batches: AsyncIterable<Row[]>,
  options: AnyWriteOptions = {},
): Promise<void> {
  const { mode = "error", partitionBy = [], singleFile = false, signal, onProgress } = options;
  refuseRemote(path);
  if (containsType(structOf(fields), ({ kind }) => kind === "calendarInterval")) {
    throw unsupported("Writing a calendar interval", "files have no form for it.");
  }
  const keys = partitionBy.map((name) => fields.findIndex((field) => field.name === name));
  const namers = keys.map((index) => folderNamer(fields[index]));
  const kept = [...fields.keys()].filter((index) => !keys.includes(index));
  const stored = kept.map((index) => fields[index]);
  const compression = options.compression ?? (singleFile && /\.gz$/i.test(path) ? "gzip" : undefined);
  const writer = (await writerOf(format))(stored, { ...options, compression });
  const adds = mode === "append" || (mode === "overwritePartitions" && keys.length > 0);

  let stage: Stage | undefined;
  try {
    signal?.throwIfAborted();
    await settle(path);
    const target = realTarget(path);
    if (!mayWrite(path, target, mode)) return;
    if (existsSync(target) && adds) await refuseMixing(format, path, stored, partitionBy);
    else if (existsSync(target)) refuseUnsafeOverwrite(path, target, singleFile);

    stage = new Stage(target);
    const fileName = singleFile ? basename(stage.path) : newFileName(writer.extension);
    const parts = new PartFiles(singleFile ? dirname(stage.path) : stage.path, fileName, writer);
    if (!singleFile) {
      mkdirSync(stage.path);
      writeFileSync(join(stage.path, "_SUCCESS"), "");
    }
    if (keys.length === 0) parts.partIn("");
    let rows = 0;
    for await (const batch of batches) {
      signal?.throwIfAborted();
      for (const row of batch) {
        if (keys.length === 0) parts.add("", row);
        else
          parts.add(
            keys.map((key, level) => namers[level](row[key])).join(sep),
            kept.map((index) => row[index]),
          );
      }
      await parts.spill();
      onProgress?.({ rows: (rows += batch.length), bytes: parts.bytes });
    }
    await parts.finish(signal);
    onProgress?.({ rows, bytes: parts.bytes });
    signal?.throwIfAborted();

    await stage.commit(() => {
      if (!mayWrite(path, target, mode)) return [];
      if (!adds || !existsSync(target)) return [WHOLE_TARGET];
      const added = parts.folders.map((folder) => (mode === "append" ? join(folder, fileName) : folder));
      return [...new Set(added.map((one) => firstMissing(target, one)))];
    });
  } catch (error) {
    throw writeFailure(path, error);
  } finally {
    stage?.discard();
  }
}
