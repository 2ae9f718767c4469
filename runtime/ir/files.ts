import type { TableField } from "../types/table-definition.js";

export type FileFormat = "parquet" | "csv" | "json";

/** Files to read, once their columns are known. */
export interface FileSource {
  readonly format: FileFormat;
  /** Files, folders or globs. */
  readonly paths: readonly string[];
  readonly fields: readonly TableField[];
  /** The caller's options for this format. */
  readonly options: AnyReadOptions;
}

/** How far a read or a write has come. */
export interface Progress {
  /** Rows so far. */
  readonly rows: number;
  /** Bytes so far, as they are on disk. */
  readonly bytes: number;
  /** The size of all the files that a read takes. A write does not know it. */
  readonly totalBytes?: number;
}

/** A row of a CSV or JSON file that does not fit the schema. */
export interface BadRow {
  /** The file's path. */
  readonly file: string;
  /** The line that the row starts on, counted from 1. */
  readonly line: number;
  /** The first column that does not fit, such as `price` or `address.city`. Missing if the row itself is broken. */
  readonly column?: string;
  /** That column's text. */
  readonly value?: string;
  /** The whole row, as the file has it. */
  readonly text: string;
  /** The place and the cause, as the error would have given them. */
  readonly message: string;
}

/** Options of every read and write. */
export interface TransferOptions {
  /** Stops the work, which then rejects with the signal's reason. A stopped write leaves the old data. */
  readonly signal?: AbortSignal | undefined;
  /** Called after each batch of rows. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** Options of `session.read.parquet`. */
export interface ParquetReadOptions extends TransferOptions {
  /**
   * Whether a file may lack a nullable column, which is then null. By default it may, unless it has an unknown column
   * of almost that name, or none of the schema's columns.
   */
  readonly allowMissingColumns?: boolean | undefined;
}

/** Options of `session.read.json`. */
export interface JsonReadOptions extends ParquetReadOptions {
  /** Such as `"shift_jis"`. UTF-8, UTF-16 and Windows-1252 are told from a local file's content. */
  readonly encoding?: string | undefined;
  /** A Spark datetime pattern for date columns, such as `"dd/MM/yyyy"`. */
  readonly dateFormat?: string | undefined;
  /** A Spark datetime pattern for timestamp columns, with or without a zone, such as `"dd/MM/yyyy HH:mm"`. */
  readonly timestampFormat?: string | undefined;
  /** Gets each row that does not fit, once, and the read goes on without it. Otherwise the first one is an error. */
  readonly onBadRow?: ((row: BadRow) => void) | undefined;
}

/** Options of `session.read.csv`. In a local file, what is left out is told from the content. */
export interface CsvReadOptions extends JsonReadOptions {
  /** Whether a row names the columns; `true` by default. Without one, columns go by position. */
  readonly header?: boolean | undefined;
  /** What separates the cells, such as `";"`. */
  readonly delimiter?: string | undefined;
  /** What encloses a cell; `'"'` by default, and `""` for a file that has no quoting. */
  readonly quote?: string | undefined;
  /** What goes before a quote inside quotes: another quote in most files, `"\\"` in those of Spark's defaults. */
  readonly escape?: string | undefined;
  /** How many lines to pass over at the top of each file. */
  readonly skipLines?: number | undefined;
  /** Texts that mean null, such as `["NA", "-"]`. An empty cell always does, but `""` in quotes is an empty string. */
  readonly nullValues?: readonly string[] | undefined;
  /** The mark before a number's fraction. The other one may then group thousands. */
  readonly decimalSeparator?: "." | "," | undefined;
  /** Drops spaces around unquoted text. They never count around numbers, dates or column names. */
  readonly trim?: boolean | undefined;
}

/** The options of any format: each has those of the one before it. */
export type AnyReadOptions = CsvReadOptions;

/**
 * What a write does with data that is already there: `error` refuses, `ignore` writes nothing, `append` adds to it,
 * `overwrite` replaces all of it, and `overwritePartitions` replaces only the partitions that get rows.
 */
export type FileWriteMode = "error" | "ignore" | "append" | "overwrite" | "overwritePartitions";

/** Options of every write to files. `Name` is a column of the frame. */
export interface FileWriteOptions<Name extends string = string> extends TransferOptions {
  /** What to do if the path exists; `"error"` by default. */
  readonly mode?: FileWriteMode | undefined;
  /** Columns that become folders, as in `day=2024-01-31/`. */
  readonly partitionBy?: readonly Name[] | undefined;
  /** Writes one file at the path, where the default is a folder of files, as in Spark. A cluster refuses it. */
  readonly singleFile?: boolean | undefined;
}

/** Options of `df.write.parquet`. */
export interface ParquetWriteOptions<Name extends string = string> extends FileWriteOptions<Name> {
  /** `"snappy"` by default. */
  readonly compression?: "snappy" | "gzip" | "none" | undefined;
}

/** Options of `df.write.json`, which writes JSON Lines. */
export interface JsonWriteOptions<Name extends string = string> extends FileWriteOptions<Name> {
  /** `"none"` by default, and `"gzip"` for a single file whose name ends in `.gz`. */
  readonly compression?: "gzip" | "none" | undefined;
}

/**
 * Options of `df.write.csv`. Null is an empty cell and an empty string is `""`. Timestamps have six fraction digits,
 * binary is base64, and arrays, maps and structs are JSON text.
 */
export interface CsvWriteOptions<Name extends string = string> extends JsonWriteOptions<Name> {
  /** Whether the first row names the columns; `true` by default. */
  readonly header?: boolean | undefined;
  /** `","` by default. */
  readonly delimiter?: string | undefined;
  /** The text of null; empty by default. */
  readonly nullValue?: string | undefined;
  /**
   * For a file that a spreadsheet will open: a byte-order mark, CRLF, and a `'` before any text that it would run as a
   * formula. That changes the text, so it is off by default.
   */
  readonly spreadsheet?: boolean | undefined;
}

/** The options of any format. */
export type AnyWriteOptions = Omit<CsvWriteOptions, "compression"> & ParquetWriteOptions;
