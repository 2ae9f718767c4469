import { sparkError } from "../../errors/errors.js";
import type { FileTask } from "../format.js";
import { malformed } from "../text/bad-rows.js";
import { textChunks } from "../text/decode.js";
import { detectLayout, usualWidth, type CsvLayout } from "./layout.js";
import { csvRecords, isEmptyLine, type CsvRecord } from "./records.js";

const SAMPLE_LENGTH = 1 << 18;
const LINE = /[^\r\n]*(?:\r\n?|\n|$)/y;
/** A first line that tells Excel the delimiter. */
const DELIMITER_LINE = /^sep=(.)(?:\r\n?|\n)/;

/** A file whose layout is known. */
export interface CsvFile extends CsvLayout {
  /** A name for each column: as Spark does, `_c2` for one that has none, and `a2` for a repeated `a`. */
  readonly names: readonly string[];
  /** The header's own names. */
  readonly titles: readonly string[];
  /** Throws a `Misfit` if a row is broken or has too few or too many cells. */
  checkShape(record: CsvRecord): void;
  /** The cell's text, or null. */
  cellAt(record: CsvRecord, place: number, isText: boolean): string | null;
  /** The rows below the header. */
  records(): AsyncGenerator<CsvRecord[]>;
  close(): Promise<unknown>;
}

function titlesOf(header: CsvRecord): string[] {
  const titles = header.cells.map((cell, place) => (header.quoted?.[place] ? cell : cell.trim()));
  return titles.map((title, place) => title || (header.quoted?.[place] ? "" : `_c${place}`));
}

/** In a file that puts quotes around everything, `""` is how a missing value looks. */
function quotesEverything(header: CsvRecord | undefined): boolean {
  return !!header && allQuoted(header) && header.cells.some((cell) => /^[a-z][\w ]*\w$/i.test(cell));
}

function allQuoted({ cells, quoted }: CsvRecord): boolean {
  return cells.every((_, place) => quoted?.[place]);
}

function shapeCheck({ header, sample }: CsvLayout, width: number): CsvFile["checkShape"] {
  // A delimiter at the end of the header alone, or of every row alone, adds no column.
  const fewest = header
    ? header.cells.findLastIndex((cell, place) => cell.trim() || header.quoted?.[place]) + 1
    : width;
  const most = sample.every(({ cells }) => cells.length === width + 1) && sample.length > 1 ? width + 1 : width;
  return ({ cells, quoted }) => {
    if (!quoted)
      throw malformed("text follows a closing quote. Double a quote inside quotes, or set `escape` or `quote`");
    if (cells.length >= fewest && cells.length <= most && !cells[width]) return;
    const count = `${cells.length} ${cells.length === 1 ? "cell" : "cells"}`;
    throw malformed(`the row has ${count}, but ${header ? "the header has" : "there should be"} ${width}`);
  };
}

/** The start of a file, with the lines to skip taken off. */
async function readStart(
  chunks: AsyncIterator<string>,
  skipLines: number,
): Promise<{ text: string; isWhole: boolean }> {
  let text = "";
  let isWhole = false;
  for (let skipped = 0; ; skipped++) {
    while (!isWhole && (text.length < SAMPLE_LENGTH || !/[\r\n]./.test(text))) {
      const next = await chunks.next();
      if (next.done) isWhole = true;
      else text += next.value;
      if (text.length > 64 * SAMPLE_LENGTH) break;
    }
    if (skipped === skipLines || text === "") return { text, isWhole };
    LINE.lastIndex = 0;
    text = text.slice(LINE.exec(text)![0].length);
  }
}

export async function openCsv(task: FileTask, onBytes?: (count: number) => void): Promise<CsvFile> {
  const { path, options } = task;
  const fields = task.fields.filter(({ fixed }) => fixed === undefined);
  const chunks = textChunks(path, options.encoding, onBytes);
  const { text: start, isWhole } = await readStart(chunks, options.skipLines ?? 0);
  const [delimiterLine = "", delimiter] = DELIMITER_LINE.exec(start) ?? [];
  const text = start.slice(delimiterLine.length);
  const firstLine = 1 + (options.skipLines ?? 0) + Number(delimiterLine !== "");
  const wholeLines = isWhole ? text : text.slice(0, Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1);
  const layout = detectLayout(wholeLines, firstLine, fields, { ...options, delimiter: options.delimiter ?? delimiter });
  const { header, sample, dialect } = layout;
  if (options.header !== false && !header?.quoted && text.trim() !== "") {
    await chunks.return(undefined);
    const reason = 'the header has a quote out of place. If quotes are plain text in this file, set `quote: ""`';
    throw sparkError("MALFORMED_RECORD_IN_PARSING", `${path}:${header?.line ?? firstLine}: ${reason}.`);
  }

  const positional = fields.filter(({ absent }) => absent === undefined || usualWidth(sample) >= fields.length);
  const unnamed = Array.from({ length: usualWidth(sample) }, (_, place) => `_c${place}`);
  const titles = header ? titlesOf(header) : fields.length > 0 ? positional.map(({ name }) => name) : unnamed;
  const repeated = new Set(titles.filter((title, place) => titles.indexOf(title) !== place));
  const nullValues = new Set(options.nullValues);
  const emptyQuotesAreNull = quotesEverything(header);

  return {
    ...layout,
    titles,
    names: titles.map((title, place) => (repeated.has(title) ? `${title}${place}` : title)),
    checkShape: shapeCheck(layout, titles.length),
    cellAt(record, place, isText) {
      const cell = isText ? (record.cells[place] ?? "") : (record.cells[place] ?? "").trim();
      if (nullValues.size > 0 && nullValues.has(cell)) return null;
      if (cell !== "") return cell;
      return isText && record.quoted?.[place] && !(emptyQuotesAreNull && allQuoted(record)) ? "" : null;
    },
    async *records() {
      async function* all(): AsyncGenerator<string> {
        yield text;
        yield* chunks;
      }
      const isRow = (record: CsvRecord): boolean =>
        record.line > (header?.line ?? 0) && (titles.length === 1 || !isEmptyLine(record));
      for await (const records of csvRecords(path, all(), dialect, firstLine)) yield records.filter(isRow);
    },
    close: () => chunks.return(undefined),
  };
}
