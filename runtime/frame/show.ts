import type { Field } from "../types/data-type.js";
import { textOf } from "../values/to-text.js";
import type { Row } from "../values/value.js";

const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\f": "\\f",
  "\b": "\\b",
  "\v": "\\v",
  "\x07": "\\a",
};
/** The characters that Spark counts as two columns wide. */
const FULL_WIDTH =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6]/g;
const NARROWEST = 3;

const escaped = (text: string): string => text.replace(/[^ -\uffff]/g, (control) => ESCAPES[control] ?? control);
const widthOf = (text: string): number => text.length + (text.match(FULL_WIDTH)?.length ?? 0);

/** The table that Spark's `show` prints. `rows` has one more than `shown` if there are more. `width` 0 cuts nothing. */
export function showString(fields: readonly Field[], rows: readonly Row[], shown: number, width: number): string {
  const texts = fields.map((field) => textOf(field.type, "show"));
  const cut = (text: string): string =>
    width <= 0 || text.length <= width ? text : width < 4 ? text.slice(0, width) : `${text.slice(0, width - 3)}...`;
  const header = fields.map((field) => escaped(field.name));
  const body = rows.slice(0, shown).map((row) => texts.map((text, index) => cut(escaped(text(row[index])))));
  const widths = header.map((name, index) =>
    body.reduce((most, cells) => Math.max(most, widthOf(cells[index])), Math.max(NARROWEST, widthOf(name))),
  );
  const line = (cells: readonly string[]): string => {
    const padded = cells.map((cell, index) => {
      const padding = " ".repeat(widths[index] - widthOf(cell));
      return width > 0 ? padding + cell : cell + padding;
    });
    return `|${padded.join("|")}|\n`;
  };
  const rule = `+${widths.map((each) => "-".repeat(each)).join("+")}+\n`;
  const more = rows.length > shown ? `only showing top ${shown} ${shown === 1 ? "row" : "rows"}` : "";
  return rule + line(header) + rule + body.map(line).join("") + rule + more;
}
