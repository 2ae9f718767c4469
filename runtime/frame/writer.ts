import { checkStorable, rowsFor } from "../analysis/assignment.js";
import { handleOf, type TableInfo } from "../columns/table.js";
import { DoricError, DoricMultiError, preview, problem, type Problem } from "../errors/errors.js";
import { checkOptionNames } from "../errors/options.js";
import { didYouMean } from "../errors/suggest.js";
import type {
  AnyWriteOptions,
  CsvWriteOptions,
  FileFormat,
  JsonWriteOptions,
  ParquetWriteOptions,
} from "../ir/files.js";
import type { Plan } from "../ir/plan.js";
import { isNested } from "../types/data-type.js";
import { simpleString } from "../types/print.js";
import type { TableDefinition } from "../types/table-definition.js";
import type { Engine } from "./engine.js";
import { checkWrite } from "./file-options.js";
import type { TableMode, WriteOptions } from "./options.js";

/** `frame.write`. `Name` is a column of the frame. */
export interface FrameWriter<Name extends string = string> {
  /**
   * Writes to a table, matching columns by name, and creates the table if it is missing. The default mode is `error`.
   * Given a name in place of a table, it stores the frame's own columns.
   */
  table(target: TableInfo | string, options?: WriteOptions & { readonly mode?: TableMode | undefined }): Promise<void>;
  /**
   * Writes a folder of Parquet files. A write that fails leaves the old data.
   *
   * @example
   * await frame.write.parquet("lake/orders", { mode: "overwritePartitions", partitionBy: ["day"] });
   */
  parquet(path: string, options?: ParquetWriteOptions<Name>): Promise<void>;
  /**
   * Writes a folder of CSV files that read back exactly.
   *
   * @example
   * await frame.write.csv("report.csv", { singleFile: true, spreadsheet: true });
   */
  csv(path: string, options?: CsvWriteOptions<Name>): Promise<void>;
  /**
   * Writes a folder of JSON Lines files.
   *
   * @example
   * await frame.write.json("export", { compression: "gzip" });
   */
  json(path: string, options?: JsonWriteOptions<Name>): Promise<void>;
}

const TABLE_MODES: readonly TableMode[] = ["error", "ignore", "append", "overwrite", "upsert"];

function definitionFor(name: string, plan: Plan): TableDefinition {
  const fields = plan.output.map(({ name, type }) => ({ name, type }));
  return { name, nameParts: name.split("."), fields, key: [], indexes: [], partitionBy: [] };
}

function checkPartitions(verb: string, { output }: Plan, partitionBy: readonly string[]): void {
  const names = output.map(({ name }) => name);
  const problems = partitionBy.flatMap((name, index) => {
    const refusal = (errorClass: string, reason: string): Problem =>
      problem(errorClass, `Cannot partition by \`${name}\`${reason}`);
    const type = output[names.indexOf(name)]?.type;
    if (!type)
      return refusal("UNRESOLVED_COLUMN.WITH_SUGGESTION", `: there is no such column.${didYouMean(name, names)}`);
    if (partitionBy.indexOf(name) < index) return refusal("COLUMN_ALREADY_EXISTS", " twice.");
    if (!isNested(type) && type.kind !== "variant" && type.kind !== "binary") return [];
    return refusal("INVALID_PARTITION_COLUMN_DATA_TYPE", `: a folder's name cannot hold ${simpleString(type)}.`);
  });
  if (names.every((name) => partitionBy.includes(name))) {
    problems.push(
      problem("ALL_PARTITION_COLUMNS_NOT_ALLOWED", "A file needs a column that is not a partition column."),
    );
  }
  if (problems.length > 0) throw new DoricMultiError(verb, problems);
}

export function frameWriter(engine: Engine, plan: Plan): FrameWriter {
  const files =
    (format: FileFormat) =>
    async (path: string, options: AnyWriteOptions = {}): Promise<void> => {
      checkWrite(format, path, options);
      checkStorable(`write.${format}`, "A file", plan.output);
      checkPartitions(`write.${format}`, plan, options.partitionBy ?? []);
      await engine.writeFiles(format, path, plan, options);
    };
  return {
    async table(target, given = {}) {
      checkOptionNames("write.table", given, ["mode", "signal", "onProgress"]);
      const { mode = "error", ...options } = given;
      if (!TABLE_MODES.includes(mode))
        throw new DoricError(`${preview(mode)} is not a mode for a table: use ${TABLE_MODES.join(", ")}.`);
      const table = typeof target === "string" ? definitionFor(target, plan) : handleOf(target).definition;
      checkStorable("write.table", `The table \`${table.name}\``, table.fields);
      const rows = rowsFor("write.table", plan, table);
      await (mode === "upsert" ? engine.upsert(table, rows, options) : engine.writeTable(table, rows, mode, options));
    },
    parquet: files("parquet"),
    csv: files("csv"),
    json: files("json"),
  };
}
