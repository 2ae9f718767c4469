import type { Field } from "../../types/data-type.js";
import { footerOf, readFooter, type ByteRanges } from "./footer.js";
import { layoutOf } from "./layout.js";

/** The columns of a Parquet file, with the types that Spark reads. Only the footer is read. */
export async function readParquetFields(file: string): Promise<Field[]> {
  return [...layoutOf(await readFooter(file)).fields];
}

/** The same for bytes that are not in a file, such as a blob of git. An `ArrayBuffer` will do. */
export async function parquetFieldsOf(bytes: ByteRanges, name = "The file"): Promise<Field[]> {
  return [...layoutOf(await footerOf(bytes, name)).fields];
}
