import { checkStorable, rowsFor } from "../analysis/assignment.js";
import { handleOf, type TableInfo } from "../columns/table.js";
import { DoricError, preview } from "../errors/errors.js";
import { checkOptionNames } from "../errors/options.js";
import type {
  AnyWriteOptions,
  CsvWriteOptions,
  FileFormat,
  JsonWriteOptions,
  ParquetWriteOptions,
} from "../ir/files.js";
import type { Plan } from "../ir/plan.js";
import type { TableDefinition } from "../types/table-definition.js";
import type { Engine } from "./engine.js";
import type { TableMode, WriteOptions } from "./options.js";

/** `frame.write`. `Name` is a column of the frame. */
export interface FrameWriter<Name extends string = string> {
  /**
   * Writes to a table, matching columns by name, and creates the table if it is missing. The default mode is `error`.
   * Given a name in place of a table, it stores the frame's own columns.
   */
  table(target: TableInfo | string, options?: WriteOptions & { readonly mode?: TableMode | undefined }): Promise<void>;
  /** Writes Parquet files. */
  parquet(path: string, options?: ParquetWriteOptions<Name>): Promise<void>;
  /** Writes CSV files. */
  csv(path: string, options?: CsvWriteOptions<Name>): Promise<void>;
  /** Writes JSON Lines files. */
  json(path: string, options?: JsonWriteOptions<Name>): Promise<void>;
}

const TABLE_MODES: readonly TableMode[] = ["error", "ignore", "append", "overwrite", "upsert"];

function definitionFor(name: string, plan: Plan): TableDefinition {
  const fields = plan.output.map(({ name, type }) => ({ name, type }));
  return { name, nameParts: name.split("."), fields, key: [], indexes: [], partitionBy: [] };
}

export function frameWriter(engine: Engine, plan: Plan): FrameWriter {
  const files =
    (format: FileFormat) =>
    async (path: string, options: AnyWriteOptions = {}): Promise<void> => {
      checkStorable(`write.${format}`, "A file", plan.output);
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
