// The rows of a CSV file. csv-parse splits them; this adds lines and quoting, which it tells only at ten times the cost.
import { finished } from "node:stream/promises";
import { CsvError, parse, type Options } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import { sparkError } from "../../errors/errors.js";
import { lineEndsIn, MAX_ROW_LENGTH } from "../text/decode.js";

export interface Dialect {
  readonly delimiter: string;
  /** Empty if nothing is quoted. */
  readonly quote: string;
  readonly escape: string;
  readonly trim: boolean;
}

export interface CsvRecord {
  readonly line: number;
  readonly text: string;
  readonly cells: readonly string[];
  /** Which cells were in quotes; it may be shorter than `cells`. Undefined if text follows a closing quote. */
  readonly quoted: readonly boolean[] | undefined;
}

interface Parsed {
  readonly record: string[];
  readonly raw: string;
}

const NONE_QUOTED: readonly boolean[] = [];

function parserOptions({ delimiter, quote, escape, trim }: Dialect): Options {
  return {
    delimiter,
    quote: quote || false,
    escape,
    trim,
    raw: true,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    // So that 5" is text. A quote out of place in a quoted cell is caught by `quotedCells`.
    relax_quotes: true,
    max_record_size: MAX_ROW_LENGTH,
  };
}

function quotedCells(text: string, { delimiter, quote, escape, trim }: Dialect): readonly boolean[] | undefined {
  if (quote === "" || !text.includes(quote)) return NONE_QUOTED;
  // The raw text has only the first byte of each delimiter.
  const mark = Buffer.from(delimiter).toString("utf8", 0, 1);
  const quoted: boolean[] = [];
  for (let at = 0; ; at++) {
    const skipSpaces = (): void => {
      while (trim && text[at] !== mark && (text[at] === " " || text[at] === "\t")) at++;
    };
    skipSpaces();
    quoted.push(text[at] === quote);
    if (text[at] === quote) {
      for (at++; at < text.length; at++) {
        if (text[at] === escape && (escape !== quote || text[at + 1] === quote)) at++;
        else if (text[at] === quote) break;
      }
      at++;
      skipSpaces();
      if (at < text.length && text[at] !== mark) return undefined;
    } else at = text.indexOf(mark, at);
    if (at < 0 || at >= text.length) return quoted;
  }
}

/** Numbers the records of one file. */
function recordMaker(dialect: Dialect, firstLine: number): { line: number; make(parsed: Parsed): CsvRecord } {
  return {
    line: firstLine,
    make({ record, raw }) {
      const text = raw.endsWith("\n") || raw.endsWith("\r") ? raw.slice(0, -1) : raw;
      const quoted = quotedCells(text, dialect);
      const { line } = this;
      this.line += quoted === NONE_QUOTED ? 1 : 1 + lineEndsIn(text);
      return { line, text, cells: record, quoted };
    },
  };
}

/** The records at the start of a text, up to the first that cannot be split. */
export function sampleRecords(text: string, dialect: Dialect, firstLine: number, limit: number): CsvRecord[] {
  const maker = recordMaker(dialect, firstLine);
  const records: CsvRecord[] = [];
  const keep = (parsed: unknown): null => (records.push(maker.make(parsed as Parsed)), null);
  try {
    parseAll(text, { ...parserOptions(dialect), to: limit, on_record: keep });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  return records;
}

const REASONS: Readonly<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: 'a quote is never closed. If quotes are plain text in this file, set `quote: ""`',
  CSV_MAX_RECORD_SIZE: `a row has at most ${MAX_ROW_LENGTH} characters. Is a quote left open?`,
};

export async function* csvRecords(
  path: string,
  chunks: AsyncIterable<string>,
  dialect: Dialect,
  firstLine: number,
): AsyncGenerator<CsvRecord[]> {
  const maker = recordMaker(dialect, firstLine);
  const records: CsvRecord[] = [];
  const parser = parse(parserOptions(dialect)).on("data", (parsed: Parsed) => records.push(maker.make(parsed)));
  const failure = finished(parser).catch((error: unknown) => error);
  try {
    // The parser starts to flow on the next tick. From then on, records arrive as they are split.
    await new Promise(setImmediate);
    for await (const chunk of chunks) {
      if (await new Promise((resolve) => parser.write(chunk, resolve))) break;
      yield records.splice(0);
    }
    if (!parser.errored) parser.end();
    const error = await failure;
    yield records;
    if (!error) return;
    if (!(error instanceof CsvError)) throw error;
    const reason = REASONS[error.code] ?? "text follows a closing quote";
    throw sparkError("MALFORMED_RECORD_IN_PARSING", `${path}:${maker.line}: ${reason.replace(/(?<!\?)$/, ".")}`);
  } finally {
    parser.destroy();
  }
}

/** A line with nothing on it but spaces. */
export function isEmptyLine({ cells, quoted }: CsvRecord): boolean {
  return cells.length === 1 && !quoted?.[0] && cells[0].trim() === "";
}

export function filledCount({ cells }: CsvRecord): number {
  return cells.reduce((count, cell) => count + Number(cell.trim() !== ""), 0);
}
