// Tells from the start of a file how it was saved: its delimiter, its quoting and which row is the header.
import type { AnyReadOptions } from "../../ir/files.js";
import type { TableField } from "../../types/table-definition.js";
import { placesOf } from "../match-columns.js";
import { PLAIN_NUMBER } from "../text/numbers.js";
import { filledCount, isEmptyLine, sampleRecords, type CsvRecord, type Dialect } from "./records.js";

export interface CsvLayout {
  readonly dialect: Dialect;
  /** Missing if the file has none, or has no rows at all. */
  readonly header: CsvRecord | undefined;
  /** The first rows below the header. */
  readonly sample: readonly CsvRecord[];
}

export const DELIMITERS = [",", ";", "\t", "|"];
/** How many rows may stand above the header. */
const MAX_TITLE_ROWS = 50;
const TRIAL_ROWS = 200;
const SAMPLE_ROWS = 2000;

/** The length that most of these rows have. */
export function usualWidth(records: readonly CsvRecord[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort(([a, aCount], [b, bCount]) => bCount - aCount || b - a)[0]?.[0] ?? 0;
}

/** Without a schema, a title is told by being much narrower than the table below it. */
function headerByShape(records: readonly CsvRecord[]): number {
  const width = usualWidth(records.filter((record) => !isEmptyLine(record)));
  const isTitle = (record: CsvRecord): boolean =>
    filledCount(record) <= width / 2 && (record.cells[width - 1] ?? "").trim() === "" && !record.quoted?.[width - 1];
  const first = records.findIndex((record) => !isEmptyLine(record));
  const found = records.slice(0, MAX_TITLE_ROWS).findIndex((record) => !isTitle(record));
  if (found <= first) return first;
  const setApart = width > 2 || records.slice(first, found).some((record) => filledCount(record) === 0);
  const hasNumbers = records[found].cells.some((cell) => PLAIN_NUMBER.test(cell.trim()));
  return setApart && !hasNumbers ? found : first;
}

interface Trial {
  readonly dialect: Dialect;
  readonly headerAt: number;
  /** Higher is better, and the first that differs decides. */
  readonly merits: readonly number[];
}

function judge(
  records: readonly CsvRecord[],
  fields: readonly TableField[],
  hasHeader: boolean,
): Omit<Trial, "dialect"> {
  const named = (hasHeader && fields.length > 0 ? records.slice(0, MAX_TITLE_ROWS) : []).map(
    ({ cells }) => placesOf(fields, cells).filter((places) => places.length > 0).length,
  );
  const mostNamed = Math.max(0, ...named);
  // A header that is repeated further down, with more columns, must not turn the rows above it into a title.
  const firstNamed = named.findIndex((count) => count === mostNamed || (count > 1 && count >= mostNamed / 2));
  const headerAt = !hasHeader ? -1 : mostNamed > 0 ? firstNamed : headerByShape(records);
  const rows = records.slice(Math.max(0, headerAt)).filter((record) => !isEmptyLine(record));
  const width = rows[0]?.cells.length ?? 0;
  const even = rows.filter(({ cells, quoted }) => quoted && cells.length === width).length / rows.length;
  const fitsSchema = !hasHeader && width === fields.length;
  return { headerAt, merits: [mostNamed, Number(fitsSchema), width > 1 ? even + 1 : 0, width] };
}

function isBetter(a: Trial, b: Trial): boolean {
  const differs = a.merits.findIndex((merit, index) => merit !== b.merits[index]);
  return differs >= 0 && a.merits[differs] > b.merits[differs];
}

/** `text` starts at `firstLine` and ends at the end of a line. `fields` is empty if there is no schema. */
export function detectLayout(
  text: string,
  firstLine: number,
  fields: readonly TableField[],
  options: AnyReadOptions,
): CsvLayout {
  const { quote = '"', header: hasHeader = true } = options;
  const parseWith = (dialect: Dialect, limit: number): CsvRecord[] => sampleRecords(text, dialect, firstLine, limit);

  // Spark escapes a quote with a backslash. That reading wins only where the usual one breaks.
  const withEscape = (dialect: Dialect): Dialect => {
    if (options.escape !== undefined || !text.includes(`\\${quote}`)) return dialect;
    const backslashed = { ...dialect, escape: "\\" };
    const [usual, other] = [dialect, backslashed].map((one) =>
      parseWith(one, SAMPLE_ROWS).filter(({ quoted }) => quoted),
    );
    return other.length > usual.length ? backslashed : dialect;
  };

  const delimiters = options.delimiter
    ? [options.delimiter]
    : DELIMITERS.filter((one) => one === "," || text.includes(one));
  const best = delimiters
    .map((delimiter): Trial => {
      const dialect = withEscape({
        delimiter,
        quote,
        escape: options.escape ?? (quote || '"'),
        trim: options.trim ?? false,
      });
      return { dialect, ...judge(parseWith(dialect, TRIAL_ROWS), fields, hasHeader) };
    })
    .reduce((leader, trial) => (isBetter(trial, leader) ? trial : leader));

  let { dialect } = best;
  let records = parseWith(dialect, SAMPLE_ROWS);
  if (options.trim === undefined && isSpacedOut(records[best.headerAt])) {
    dialect = { ...dialect, trim: true };
    records = parseWith(dialect, SAMPLE_ROWS);
  }
  const sample = records.slice(best.headerAt + 1).filter((record) => !isEmptyLine(record));
  return { dialect, header: records[best.headerAt], sample };
}

/** Whether a space follows each delimiter, so that it is part of the layout and not of the text. */
function isSpacedOut(header: CsvRecord | undefined): boolean {
  if (!header || header.cells.length < 2) return false;
  return header.cells.every((cell, index) => index === 0 || (cell.startsWith(" ") && !header.quoted?.[index]));
}
