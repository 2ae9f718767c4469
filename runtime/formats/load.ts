// Each format's library loads when the format is first used.
import type { FileFormat } from "../ir/files.js";
import type { FormatReader, WriterFactory } from "./format.js";

const READERS = {
  parquet: () => import("./parquet/read.js"),
  csv: () => import("./csv/read.js"),
  json: () => import("./json/read.js"),
};
const WRITERS = {
  parquet: () => import("./parquet/write.js"),
  csv: () => import("./csv/write.js"),
  json: () => import("./json/write.js"),
};

export async function readerOf(format: FileFormat): Promise<FormatReader> {
  return (await READERS[format]()).reader;
}

export async function writerOf(format: FileFormat): Promise<WriterFactory> {
  return (await WRITERS[format]()).writer;
}
