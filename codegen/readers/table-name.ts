import { basename } from "node:path";
import type { TableModel } from "../model.js";

/** What a table takes from its file when the schema does not name it. */
export function namedByFile(file: string): Pick<TableModel, "name" | "nameParts" | "place"> {
  const name = basename(file)
    .normalize("NFC")
    .replace(/(?<=.)(\.(schema|snappy|gz|gzip|zstd|lz4|br))?\.[^.]+$/i, "");
  return { name, nameParts: [name], place: { file, line: 1, column: 1 } };
}
