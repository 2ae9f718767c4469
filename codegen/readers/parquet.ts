import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../../runtime/errors/errors.js";
import { partitionOf, partitionType, type Partition } from "../../runtime/formats/folders/partitions.js";
import { mergeFields } from "../../runtime/formats/parquet/merge.js";
import { parquetFieldsOf } from "../../runtime/formats/parquet/schema.js";
import type { Field } from "../../runtime/types/data-type.js";
import { fail } from "../diagnostics.js";
import { isDataEntry } from "../files/discover.js";
import type { FileTree } from "../files/file-tree.js";
import type { TableModel } from "../model.js";
import { namedByFile } from "./table-name.js";

async function fieldsOf(file: string, bytes: Buffer): Promise<Field[]> {
  const { buffer } = new Uint8Array(bytes);
  try {
    return await parquetFieldsOf(buffer, "this file");
  } catch (error) {
    return fail(messageOf(error), { file });
  }
}

export async function readParquetFile(file: string, bytes: Buffer): Promise<TableModel> {
  return { ...namedByFile(file), place: { file }, columns: await fieldsOf(file, bytes) };
}

interface DataFile {
  readonly file: string;
  readonly partitions: readonly Partition[];
}

/** The runtime's order, in which part-10 follows part-9. It decides the order of columns that only some files have. */
const naturally = new Intl.Collator("en", { numeric: true }).compare;

function dataFilesIn(tree: FileTree, folder: string, partitions: readonly Partition[]): DataFile[] {
  const entries = tree.list(folder).filter(isDataEntry);
  return entries
    .sort((a, b) => naturally(a.name, b.name))
    .flatMap(({ name, kind }) => {
      if (kind === "file") return [{ file: join(folder, name), partitions }];
      const partition = partitionOf(name);
      return partition ? dataFilesIn(tree, join(folder, name), [...partitions, partition]) : [];
    });
}

/** Gives what `session.read.parquet(folder)` would, but through a tree, so that git's files serve as well. */
export async function readParquetFolder(tree: FileTree, folder: string): Promise<TableModel> {
  const files = dataFilesIn(tree, folder, []);
  const namesOf = (file: DataFile | undefined): string[] => file?.partitions.map(({ name }) => name) ?? [];
  const partitionBy = namesOf(files[0]);
  let stored: Field[] | undefined;
  for (const dataFile of files) {
    const { file } = dataFile;
    if (!isDeepStrictEqual(namesOf(dataFile), partitionBy)) {
      fail(`this file is partitioned by [${namesOf(dataFile)}], but the first one by [${partitionBy}]`, { file });
    }
    const bytes = tree.read(file);
    // Spark leaves an empty file for a task that had no rows.
    if (bytes.length === 0) continue;
    const own = await fieldsOf(file, bytes);
    try {
      stored = stored ? mergeFields(stored, own, "this file") : own;
    } catch (error) {
      fail(messageOf(error), { file });
    }
  }
  if (!stored) return fail("this folder holds no Parquet file", { file: folder });
  const partitionColumns = partitionBy.map((name, level) => {
    return { name, type: partitionType(files.map(({ partitions }) => partitions[level].text)) };
  });
  const columns = [...stored.filter(({ name }) => !partitionBy.includes(name)), ...partitionColumns];
  return { ...namedByFile(folder), place: { file: folder }, columns, partitionBy };
}
