import { DoricMultiError, sparkError, type Problem } from "../errors/errors.js";
import type { AnyReadOptions, BadRow, FileFormat, FileSource } from "../ir/files.js";
import type { Field } from "../types/data-type.js";
import type { Row, Value } from "../values/value.js";
import { listFiles, partitionNames, type DataFile } from "./folders/listing.js";
import { partitionType, partitionValue, type Partition } from "./folders/partitions.js";
import type { FileField, FileTask } from "./format.js";
import { readerOf } from "./load.js";
import { placesOf } from "./match-columns.js";
import { readFailure } from "./system-errors.js";

/** A folder of a thousand files with one fault would otherwise list it a thousand times. */
const MAX_PROBLEMS = 20;

/** The columns of some files, from their footers or from all their text. Partition columns come last. */
export async function inferFields(
  format: FileFormat,
  paths: readonly string[],
  options: AnyReadOptions = {},
): Promise<Field[]> {
  const files = await listFiles(paths);
  const reader = await readerOf(format);
  const stored = await reader
    .infer(
      files.map(({ path }) => path),
      options,
    )
    .catch((error: unknown) => Promise.reject(readFailure(paths.join(", "), error)));
  if (stored.length === 0) {
    throw sparkError(
      "UNABLE_TO_INFER_SCHEMA",
      `${paths.join(", ")} is empty, so its columns are unknown. Give a \`schema\`.`,
    );
  }
  const partitions = partitionNames(files[0]).map((name, level) => ({
    name,
    type: partitionType(files.map((file) => file.partitions[level].text)),
  }));
  return [...stored.filter((field) => !partitions.some(({ name }) => name === field.name)), ...partitions];
}

function taskFor({ path, partitions, outerPartitions }: DataFile, { fields, options }: FileSource): FileTask {
  const [inner, outer] = [partitions, outerPartitions].map((folders: readonly Partition[]) =>
    placesOf(
      fields,
      folders.map(({ name }) => name),
    ).map((places) => folders[places.at(-1) ?? -1]),
  );
  const fileFields = fields.map((field, index): FileField => {
    if (inner[index]) return { ...field, fixed: partitionValue(inner[index], field, path) };
    try {
      return outer[index] ? { ...field, absent: partitionValue(outer[index], field, path) } : field;
    } catch {
      // A folder above the given path that does not fit the column has nothing to do with it.
      return field;
    }
  });
  return { path, fields: fileFields, options };
}

/** Fails early for a path that is missing, or files that do not fit the schema. */
export async function checkFiles(source: FileSource): Promise<void> {
  const files = await listFiles(source.paths);
  const reader = await readerOf(source.format);
  // A query may never need some partitions, so one file that fits is enough. The others are checked as they are read.
  const isPartitioned = partitionNames(files[0]).length > 0;
  const problems: Problem[] = [];
  let failure: unknown;
  for (const file of files) {
    source.options.signal?.throwIfAborted();
    try {
      const found = await reader.check(taskFor(file, source));
      if (isPartitioned && found.length === 0) return;
      if (problems.length < (isPartitioned ? 1 : MAX_PROBLEMS)) problems.push(...found);
    } catch (error) {
      failure ??= readFailure(file.path, error);
      if (!isPartitioned) throw failure;
    }
  }
  if (problems.length > 0) throw new DoricMultiError(`read.${source.format}`, problems);
  if (failure) throw failure;
}

/** For each source, how many bad rows of each file were reported. Every query reads the files again. */
const reported = new WeakMap<FileSource, Map<string, { size: number; count: number }>>();

function reporterOnce(source: FileSource, { path, size }: DataFile): ((row: BadRow) => void) | undefined {
  const { onBadRow } = source.options;
  if (!onBadRow) return undefined;
  const byFile = reported.get(source) ?? new Map();
  reported.set(source, byFile);
  if (byFile.get(path)?.size !== size) byFile.set(path, { size, count: 0 });
  const before = byFile.get(path);
  let count = 0;
  return (row) => {
    if (++count <= before.count) return;
    onBadRow(row);
    before.count = count;
  };
}

/** What a query needs of some files. */
export interface ReadRequest {
  /** Indexes into the source's fields; none for a count. */
  readonly columns: readonly number[];
  /** Gets the value of each partition column of a file, by the column's index, and says whether to read the file. */
  readonly keepPartition?: ((known: ReadonlyMap<number, Value>) => boolean) | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Batches of rows that hold the requested columns, in the order of the files. */
export async function* readFiles(source: FileSource, request: ReadRequest): AsyncGenerator<Row[]> {
  const { columns, keepPartition } = request;
  const stopIfAborted = (): void =>
    [request.signal, source.options.signal].forEach((signal) => signal?.throwIfAborted());
  stopIfAborted();
  const reader = await readerOf(source.format);
  const files = (await listFiles(source.paths)).filter((file) => {
    if (!keepPartition || file.partitions.length === 0) return true;
    const { fields } = taskFor(file, source);
    return keepPartition(new Map(fields.flatMap(({ fixed }, index) => (fixed === undefined ? [] : [[index, fixed]]))));
  });
  const isWhole = columns.length === source.fields.length && columns.every((column, index) => column === index);
  const progress = { rows: 0, bytes: 0, totalBytes: files.reduce((sum, { size }) => sum + size, 0) };
  const onBytes = (count: number): void => void (progress.bytes += count);

  for (const file of files) {
    const bytesAfter = progress.bytes + file.size;
    try {
      for await (const rows of reader.read({
        ...taskFor(file, source),
        columns,
        onBytes,
        onBadRow: reporterOnce(source, file),
      })) {
        stopIfAborted();
        if (rows.length === 0) continue;
        progress.rows += rows.length;
        source.options.onProgress?.({ ...progress });
        yield isWhole ? rows : rows.map((row) => columns.map((column) => row[column]));
      }
    } catch (error) {
      throw readFailure(file.path, error);
    }
    // Footers, and columns that were not needed, count as done.
    if (progress.bytes === bytesAfter) continue;
    progress.bytes = bytesAfter;
    source.options.onProgress?.({ ...progress });
  }
  stopIfAborted();
}
