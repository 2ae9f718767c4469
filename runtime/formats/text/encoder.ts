import { gzipSync } from "node:zlib";
import type { AnyWriteOptions } from "../../ir/files.js";
import type { Row } from "../../values/value.js";
import type { FormatWriter } from "../format.js";

/** A writer of files that have a line for each row. */
export function lineWriter(
  extension: string,
  options: AnyWriteOptions,
  start: string,
  lineOf: (row: Row) => string,
): FormatWriter {
  const zipped = options.compression === "gzip";
  // A gzip file may be a run of members, so each batch is packed on its own.
  const pack = (text: string): Uint8Array => (zipped ? gzipSync(text) : Buffer.from(text));
  return {
    extension: zipped ? `${extension}.gz` : extension,
    batchWeight: 1 << 20,
    startFile() {
      let unwritten: string | undefined = start;
      return {
        add(rows) {
          let text = unwritten ?? "";
          unwritten = undefined;
          for (const row of rows) text += lineOf(row);
          return pack(text);
        },
        finish: () => (unwritten === undefined ? new Uint8Array() : pack(unwritten)),
      };
    },
  };
}
