export { DoricError, DoricMultiError, type LocatedError } from "./errors/errors.js";
export { located, type Location } from "./errors/location.js";

export type { SparkJson } from "./types/spark-json.js";
export * from "./types/spark-types.js";
export type * from "./types/typing.js";
export * from "./values/timestamp-micros.js";

export * from "./columns/index.js";

export type * from "./frame/data-frame.js";
export type * from "./frame/fields.js";
export { broadcast } from "./frame/frame-object.js";
export type * from "./frame/options.js";
export type { FileReader, FormatReader } from "./frame/reader.js";
export type * from "./frame/session.js";
export type { FrameWriter } from "./frame/writer.js";
export type {
  BadRow,
  CsvReadOptions,
  CsvWriteOptions,
  FileWriteMode,
  FileWriteOptions,
  JsonReadOptions,
  JsonWriteOptions,
  ParquetReadOptions,
  ParquetWriteOptions,
  Progress,
  TransferOptions,
} from "./ir/files.js";
export { openSession } from "./open-session.js";
