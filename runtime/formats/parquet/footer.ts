import { open } from "node:fs/promises";
import { parquetMetadataAsync, type FileMetaData } from "hyparquet";
import { DoricError, messageOf, sparkError } from "../../errors/errors.js";

/** Bytes that can be read a range at a time. */
export interface ByteRanges {
  readonly byteLength: number;
  slice(start: number, end?: number): ArrayBuffer | Promise<ArrayBuffer>;
}

const SMALLEST_FILE = "PAR1".length * 2 + 4;
const FIRST_FETCH = 1 << 16;

function unreadable(name: string, reason: string, cause?: unknown): DoricError {
  return sparkError("FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER", `${name} cannot be read as Parquet: ${reason}.`, cause);
}

/** Reads the end of the file and nothing else. */
export async function footerOf(bytes: ByteRanges, name: string): Promise<FileMetaData> {
  const size = bytes.byteLength;
  if (size < SMALLEST_FILE) throw unreadable(name, size === 0 ? "it is empty" : "it is too short");
  const magic = Buffer.from(await bytes.slice(size - 4, size)).toString("latin1");
  if (magic === "PARE") throw unreadable(name, "it is encrypted");
  if (magic !== "PAR1") throw unreadable(name, "it has no Parquet footer, so it is of another format or was cut short");
  try {
    const footer = await parquetMetadataAsync(bytes, { initialFetchSize: FIRST_FETCH, geoparquet: false });
    const children = footer.schema.reduce((sum, element) => sum + (element.num_children ?? 0), 0);
    if (children >= footer.schema.length || footer.schema.some((element) => typeof element.name !== "string")) {
      throw new Error("its schema is not whole");
    }
    return footer;
  } catch (cause) {
    throw unreadable(name, `its footer is damaged (${messageOf(cause)})`, cause);
  }
}

export async function readFooter(file: string): Promise<FileMetaData> {
  const handle = await open(file);
  try {
    const { size } = await handle.stat();
    const slice = async (start: number, end = size): Promise<ArrayBuffer> => {
      const bytes = new Uint8Array(end - start);
      await handle.read(bytes, 0, bytes.length, start);
      return bytes.buffer;
    };
    return await footerOf({ byteLength: size, slice }, file);
  } finally {
    await handle.close();
  }
}

/** The key under which Spark keeps its own schema. */
export const SPARK_SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";

export function footerNote(footer: FileMetaData, key: string): string | undefined {
  const note = footer.key_value_metadata?.find((entry) => entry.key === key);
  return note && (note.value ?? "");
}
