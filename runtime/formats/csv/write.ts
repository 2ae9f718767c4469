import { preview, sparkError } from "../../errors/errors.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../values/value.js";
import type { WriterFactory } from "../format.js";
import { textWriter } from "../json/write.js";
import { lineWriter } from "../text/encoder.js";

/** Empty, padded, or with something that a reader could take for a delimiter, a quote, a line end or a mark of encoding. */
const NEEDS_QUOTES = /^$|^\s|\s$|^sep=|[",;\t|\r\n\0]/;
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

export const writer: WriterFactory = (fields, options) => {
  const { delimiter = ",", header = true, spreadsheet = false, nullValue = "" } = options;
  const lineEnd = spreadsheet ? "\r\n" : "\n";
  const delimiterParts = [...delimiter];
  const quoted = (text: string): string =>
    NEEDS_QUOTES.test(text) || delimiterParts.some((part) => text.includes(part))
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  const guarded = (text: string): string => (spreadsheet && FORMULA.test(text) ? `'${text}` : text);

  function cellWriter(name: string, type: DataType): (value: Value) => string {
    const write = textWriter(type);
    const isText = type.kind === "string" || type.kind === "binary";
    // A lone null would be an empty line, which Spark passes over. Outside text, `""` is null too.
    const nullCell = nullValue !== "" || (fields.length === 1 && !isText) ? quoted(nullValue) : "";
    return (value) => {
      if (value === null) return nullCell;
      const text = write(value);
      if (nullValue === "" || text !== nullValue) return quoted(isText ? guarded(text) : text);
      throw sparkError(
        "TASK_WRITE_FAILED",
        `Column \`${name}\` has ${preview(text)}, which is also the \`nullValue\`. Choose another.`,
      );
    };
  }

  const cells = fields.map(({ name, type }) => cellWriter(name, type));
  const names = header ? fields.map(({ name }) => quoted(guarded(name))).join(delimiter) + lineEnd : "";
  return lineWriter(".csv", options, (spreadsheet ? "\ufeff" : "") + names, (row) => {
    let line = cells[0](row[0]);
    for (let index = 1; index < cells.length; index++) line += delimiter + cells[index](row[index]);
    return line + lineEnd;
  });
};
