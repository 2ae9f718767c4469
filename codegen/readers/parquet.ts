import { messageOf } from "../../runtime/errors/errors.js";
import { parquetFieldsOf } from "../../runtime/formats/parquet/schema.js";
import type { Field } from "../../runtime/types/data-type.js";
import { fail } from "../diagnostics.js";
import type { FileTree } from "../files/file-tree.js";
import type { TableModel } from "../model.js";
import { namedByFile } from "./table-name.js";

async function fieldsOf(file: string, bytes: Buffer): Promise<Field[]> {
  const { buffer } = new Uint8Array(bytes);
  try {
    return await parquetFieldsOf(buffer, "this file");
  } catch (error) {
    return fail(messageOf(error), { file });
  }
}

export async function readParquetFile(file: string, bytes: Buffer): Promise<TableModel> {
  return { ...namedByFile(file), place: { file }, columns: await fieldsOf(file, bytes) };
}

export async function readParquetFolder(_tree: FileTree, folder: string): Promise<TableModel> {
  return fail("partitioned folders cannot be read yet", { file: folder });
}
