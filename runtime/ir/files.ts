import type { TableField } from "../types/table-definition.js";

export type FileFormat = "parquet" | "csv" | "json";

/** Files to read, once their columns are known. */
export interface FileSource {
  readonly format: FileFormat;
  /** Files, folders or globs. */
  readonly paths: readonly string[];
  readonly fields: readonly TableField[];
  /** The caller's options for this format. */
  readonly options: object;
}
