import type { AsDeclared } from "../columns/column.js";
import type { TableInfo } from "../columns/table.js";
import { DoricMultiError } from "../errors/errors.js";
import { captureSite } from "../errors/location.js";
import type { AnyReadOptions, CsvReadOptions, FileFormat, JsonReadOptions, ParquetReadOptions } from "../ir/files.js";
import { ANY_TABLE } from "../ir/plan.js";
import type { Shape } from "../types/typing.js";
import type { DataFrameOf, UntypedDataFrame } from "./data-frame.js";
import type { Engine } from "./engine.js";
import { checkRead } from "./file-options.js";
import { frameOf } from "./frame-object.js";
import { attributesFor, schemaFrom } from "./sources.js";

/** Reads one format. A path is a file, a folder or a glob. */
export interface FormatReader<Options> {
  /** With a schema, the frame is typed and codecs apply. */
  <Source extends TableInfo | Shape>(
    path: string | readonly string[],
    options: Options & { readonly schema: Source },
  ): Promise<DataFrameOf<Source>>;
  /** Without a schema, the columns come from the files. */
  (path: string | readonly string[], options?: Options): Promise<UntypedDataFrame>;
}

/** `session.read`. */
export interface FileReader {
  /**
   * Reads Parquet files. A query takes only the columns and the `column=value` folders that it needs.
   *
   * @example
   * const frame = await session.read.parquet("lake/orders", { schema: orders });
   */
  readonly parquet: FormatReader<ParquetReadOptions>;
  /**
   * Reads CSV files. A local file's encoding, delimiter and spelling of numbers and dates are told from its content.
   * A value that does not fit is an error, never a null.
   *
   * @example
   * const frame = await session.read.csv("orders.csv", { schema: orders, onBadRow: (row) => console.warn(row.message) });
   */
  readonly csv: FormatReader<CsvReadOptions>;
  /**
   * Reads JSON Lines, or a JSON array of objects. Longs and decimals keep every digit.
   *
   * @example
   * const frame = await session.read.json("logs/*.json.gz", { schema: events });
   */
  readonly json: FormatReader<JsonReadOptions>;
}

export function fileReader(engine: Engine): FileReader {
  const reader =
    (format: FileFormat) =>
    async (
      path: string | readonly string[],
      given: AnyReadOptions & { schema?: TableInfo | Shape } = {},
    ): Promise<AsDeclared> => {
      const site = captureSite();
      const paths = [path].flat();
      checkRead(format, paths, given);
      const { schema, ...options } = given;
      const { fields, table } = schema
        ? schemaFrom(schema)
        : { fields: await engine.inferFields(format, paths, options), table: ANY_TABLE };
      const source = { format, paths, fields, options };
      try {
        if (schema) await engine.checkFiles(source);
      } catch (error) {
        if (!(error instanceof DoricMultiError)) throw error;
        // By now the caller's line may be gone from the stack.
        throw new DoricMultiError(
          `read.${format}`,
          error.errors.map((each) => ({ ...each, site })),
        );
      }
      return frameOf(engine, { kind: "files", source, output: attributesFor(fields, table) });
    };
  return { parquet: reader("parquet"), csv: reader("csv"), json: reader("json") };
}
