// Every piece of a user's text reaches a module through one of these.

/** Controls, separators, marks that reorder text, and halves of a surrogate pair. */
const INVISIBLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff]/gu;

const escaped = (text: string): string =>
  text.replace(INVISIBLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** A string literal. */
export function quoted(text: string): string {
  return escaped(JSON.stringify(text));
}

export function propertyName(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quoted(name);
}

/** Text that stays inside a `//` comment. */
export function oneLine(text: string): string {
  return escaped(text);
}

/** A JSDoc comment with its line break, or nothing. A tag such as `@internal` would change how the module compiles. */
export function jsDoc(comment: string | undefined): string {
  if (!comment?.trim()) return "";
  const lines = comment
    .trim()
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((line) => escaped(line.replaceAll("\t", " ").trimEnd()))
    .map((line) => line.replaceAll("*/", "*\\/").replace(/@(?=internal|ts-|jsx|import)/g, "@\\"));
  if (lines.length === 1) return `/** ${lines[0]} */\n`;
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */\n`;
}

const LINE_WIDTH = 100;

export function indented(text: string): string {
  return `  ${text.replaceAll("\n", "\n  ")}`;
}

/** Items in brackets: on one line if they fit, and otherwise on a line each. */
export function bracketed(
  brackets: "{}" | "[]",
  items: readonly string[],
  separator = ",",
  width = LINE_WIDTH,
): string {
  const [open, close] = brackets;
  if (items.length === 0) return brackets;
  const length = items.reduce((sum, item) => sum + item.length + 2, 2);
  if (length > width || items.some((item) => item.includes("\n"))) {
    return `${open}\n${items.map((item) => indented(item) + separator).join("\n")}\n${close}`;
  }
  const padding = open === "{" ? " " : "";
  return open + padding + items.join(`${separator} `) + padding + close;
}
