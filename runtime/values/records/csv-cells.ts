// One line of CSV to and from its cells, by Spark's rules.
import { preview } from "../../errors/errors.js";
import type { OptionReader } from "./options.js";

interface Dialect {
  readonly delimiter: string;
  readonly quote: string;
  readonly escape: string;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
}

function dialectOf(options: OptionReader, trimsByDefault: boolean): Dialect {
  const [sep, synonym] = [options.text("sep"), options.text("delimiter")];
  const delimiter = (sep ?? synonym ?? ",").replaceAll("\\t", "\t");
  const [quote, escape] = [options.text("quote") ?? '"', options.text("escape") ?? "\\"];
  for (const [name, value] of Object.entries({ quote, escape }))
    if (value.length !== 1 || value <= " ") throw options.refusal(`The ${name} ${preview(value)}`);
  if (delimiter === "" || [quote, escape, "\\", "\0"].some((special) => delimiter.includes(special)))
    throw options.refusal(`The delimiter ${preview(delimiter)}`);
  const trimsStart = options.flag("ignoreLeadingWhiteSpace", trimsByDefault);
  return { delimiter, quote, escape, trimsStart, trimsEnd: options.flag("ignoreTrailingWhiteSpace", trimsByDefault) };
}

function withoutEndBlanks(text: string): string {
  let end = text.length;
  while (text[end - 1] <= " ") end--;
  return text.slice(0, end);
}

/** An empty cell is null, unless it is in quotes. A line break is a character like any other. */
export function cellSplitter(options: OptionReader): (line: string) => (string | null)[] {
  const { delimiter, quote, escape, trimsStart, trimsEnd } = dialectOf(options, false);
  return (line) => {
    let at = 0;
    const atCellEnd = (): boolean => at >= line.length || line.startsWith(delimiter, at);

    const strayQuote = (): Error => options.refusal(`The stray quote of ${preview(line)}`);

    function skipBlanks(): void {
      while (line[at] <= " " && !atCellEnd()) at++;
    }

    function plain(start = ""): string {
      const [from, end] = [at, line.indexOf(delimiter, at)];
      at = end < 0 ? line.length : end;
      const text = start + line.slice(from, at);
      if (delimiter.length > 1 && text.includes(quote)) throw strayQuote();
      return trimsEnd ? withoutEndBlanks(text) : text;
    }

    /** Text after the closing quote makes the quotes part of the cell. */
    function afterQuote(text: string): string {
      const from = at;
      skipBlanks();
      if (atCellEnd()) return text;
      if (at === from ? line[at] === escape : line.endsWith(quote)) throw strayQuote();
      return plain(quote + text + quote + line.slice(from, at));
    }

    function quoted(): string {
      let text = "";
      for (at++; at < line.length;) {
        const [letter, next] = [line[at++], line[at]];
        if (letter === escape && (next === quote || next === escape)) text += line[at++];
        else if (letter === quote && next !== quote) return afterQuote(text);
        else if (letter !== escape || next !== undefined) text += letter;
      }
      if (delimiter.length > 1) throw strayQuote();
      return text;
    }

    const cells: (string | null)[] = [];
    for (; at <= line.length && line !== ""; at += delimiter.length) {
      if (trimsStart) skipBlanks();
      cells.push(line[at] === quote && at < line.length - 1 ? quoted() : plain() || null);
    }
    return cells;
  };
}

/** A line that would be empty is null. */
export function cellJoiner(options: OptionReader): (cells: readonly (string | null)[]) => string | null {
  const { delimiter, quote, escape, trimsStart, trimsEnd } = dialectOf(options, true);
  const [quotesAll, nullText] = [options.flag("quoteAll"), options.text("nullValue") ?? ""];
  const emptyText = options.text("emptyValue") ?? '""';
  if (quote !== '"' && emptyText === '""') throw options.refusal("Another quote without an emptyValue");

  function written(cell: string | null, index: number): string {
    let text = cell ?? nullText;
    if (trimsStart) text = text.slice(/[!-\uffff]|$/.exec(text)!.index);
    const special =
      [delimiter, quote, "\n", "\r"].some((each) => text.includes(each)) ||
      (index === 0 && (cell ?? nullText)[0] === "#");
    if (trimsEnd) text = withoutEndBlanks(text);
    if (text === "" && cell !== null) {
      if (emptyText === '""' || !quotesAll) return emptyText;
      text = emptyText;
    }
    if (!special && !quotesAll) return text;
    return (
      quote +
      Array.from(text, (letter) => (letter === quote || letter === escape ? escape + letter : letter)).join("") +
      quote
    );
  }

  return (cells) => cells.map(written).join(delimiter) || null;
}
