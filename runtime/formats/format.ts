// What each file format provides. Folders, partitions, progress and commits are the same for all, and live outside.
import type { Problem } from "../errors/errors.js";
import type { AnyReadOptions, AnyWriteOptions, BadRow } from "../ir/files.js";
import type { Field } from "../types/data-type.js";
import type { TableField } from "../types/table-definition.js";
import type { Row, Value } from "../values/value.js";

/** A column of the schema, as one file sees it. */
export interface FileField extends TableField {
  /** Its value in every row, when the file is in a partition folder. */
  readonly fixed?: Value;
  /** Its value if the file does not have it. */
  readonly absent?: Value;
}

/** One file and what is asked of it. */
export interface FileTask {
  readonly path: string;
  readonly fields: readonly FileField[];
  readonly options: AnyReadOptions;
}

export interface ReadTask extends FileTask {
  /** The fields that are needed. A reader may leave the others null. */
  readonly columns: readonly number[];
  readonly onBytes: (count: number) => void;
  readonly onBadRow: ((row: BadRow) => void) | undefined;
}

export interface FormatReader {
  infer(paths: readonly string[], options: AnyReadOptions): Promise<Field[]>;
  /** How the file differs from the schema, as far as its header or footer tells. */
  check(task: FileTask): Promise<Problem[]>;
  /** Batches of rows with a place for each of the task's fields. */
  read(task: ReadTask): AsyncIterable<Row[]>;
}

/** Turns rows into the bytes of one file. */
export interface FileEncoder {
  add(rows: readonly Row[]): Uint8Array;
  finish(): Uint8Array;
}

export interface FormatWriter {
  /** Such as `.snappy.parquet`. */
  readonly extension: string;
  /** About how many bytes of rows to gather before encoding them. */
  readonly batchWeight: number;
  startFile(): FileEncoder;
}

/** Refuses, before anything is written, the columns that the format cannot hold. */
export type WriterFactory = (fields: readonly Field[], options: AnyWriteOptions) => FormatWriter;
