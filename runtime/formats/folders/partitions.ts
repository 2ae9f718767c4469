// Folders named `column=value`, as Hive and Spark write them.
import { preview, sparkError } from "../../errors/errors.js";
import { withNullable, type DataType, type Field } from "../../types/data-type.js";
import { explainMisfit, nullMisfit } from "../../values/misfit.js";
import { textOf } from "../../values/to-text.js";
import type { Value } from "../../values/value.js";
import { TextGuess } from "../text/guess.js";
import { scalarReader } from "../text/scalars.js";

/** A folder's column and its value's text. */
export interface Partition {
  readonly name: string;
  readonly text: string | null;
}

const NULL_TEXT = "__HIVE_DEFAULT_PARTITION__";
/** What Spark escapes, and what Windows cannot have in a name or at its end. */
// eslint-disable-next-line no-control-regex
const UNSAFE = /[\x00-\x1f\x7f"#%'*/:=?[\\\]^{<>|]|[ .]$/g;
const MAX_NAME_BYTES = 255;

const percent = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

/** Spark escapes only ASCII, but other writers escape the bytes of UTF-8. */
function unescaped(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return Buffer.from(run.replaceAll("%", ""), "hex").toString("latin1");
    }
  });
}

export function partitionOf(folder: string): Partition | undefined {
  const at = folder.indexOf("=");
  if (at < 1) return undefined;
  const text = folder.slice(at + 1);
  return { name: unescaped(folder.slice(0, at)), text: text === NULL_TEXT ? null : unescaped(text) };
}

/** Names the folder for each value of a column. */
export function folderNamer({ name, type }: Field): (value: Value) => string {
  const refuse = (reason: string): never => {
    throw sparkError("INVALID_PARTITION_VALUE", `Cannot partition by \`${name}\`: ${reason}.`);
  };
  if (name === "") refuse("it has no name");
  const prefix = `${name.replace(UNSAFE, percent).replace(/^\./, percent)}=`;
  const write = textOf(type);
  return (value) => {
    if (value === null) return prefix + NULL_TEXT;
    const text = write(value);
    if (text === "") refuse("it has an empty string, which Spark would read back as null. Replace it first");
    const folder = prefix + (text === NULL_TEXT ? text.replace("_", percent) : text.replace(UNSAFE, percent));
    return Buffer.byteLength(folder) > MAX_NAME_BYTES
      ? refuse(`${preview(text)} is too long for a folder's name`)
      : folder;
  };
}

export function partitionValue({ text }: Partition, { name, type }: Field, path: string): Value {
  try {
    if (text !== null) return scalarReader(type)(text);
    if (type.nullable) return null;
    throw nullMisfit("the value is null, but its type is not nullable");
  } catch (error) {
    throw explainMisfit(error, () => `${path}, partition column \`${name}\``);
  }
}

/** A number, a date or a timestamp if every value is plainly one, and otherwise text. */
export function partitionType(texts: readonly (string | null)[]): DataType {
  const guess = new TextGuess();
  for (const text of new Set(texts)) {
    const isPlain = /^-?[\d.]+(?:E-?\d+)?$|^\d{4}-\d\d-\d\d/.test(text ?? "") && text === text?.trim();
    if (text !== null) guess.add(isPlain && !/\..*\..*\d$/.test(text) ? text : "text");
  }
  return withNullable(guess.type(), true);
}
