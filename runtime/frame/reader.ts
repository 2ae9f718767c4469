import type { AsDeclared } from "../columns/column.js";
import type { TableInfo } from "../columns/table.js";
import type { AnyReadOptions, CsvReadOptions, FileFormat, JsonReadOptions, ParquetReadOptions } from "../ir/files.js";
import { ANY_TABLE } from "../ir/plan.js";
import type { Shape } from "../types/typing.js";
import type { DataFrameOf, UntypedDataFrame } from "./data-frame.js";
import type { Engine } from "./engine.js";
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
  /** Reads Parquet files. */
  readonly parquet: FormatReader<ParquetReadOptions>;
  /** Reads CSV files. */
  readonly csv: FormatReader<CsvReadOptions>;
  /** Reads JSON Lines, or a JSON array of objects. */
  readonly json: FormatReader<JsonReadOptions>;
}

export function fileReader(engine: Engine): FileReader {
  const reader =
    (format: FileFormat) =>
    async (
      path: string | readonly string[],
      given: AnyReadOptions & { schema?: TableInfo | Shape } = {},
    ): Promise<AsDeclared> => {
      const { schema, ...options } = given;
      const paths = [path].flat();
      const { fields, table } = schema
        ? schemaFrom(schema)
        : { fields: await engine.inferFields(format, paths, options), table: ANY_TABLE };
      const source = { format, paths, fields, options };
      if (schema) await engine.checkFiles(source);
      return frameOf(engine, { kind: "files", source, output: attributesFor(fields, table) });
    };
  return { parquet: reader("parquet"), csv: reader("csv"), json: reader("json") };
}
