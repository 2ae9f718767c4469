import { preview, problem, sparkError, type Problem } from "../../errors/errors.js";
import type { AnyReadOptions } from "../../ir/files.js";
import { isNumeric, isTemporal, withNullable, type Field } from "../../types/data-type.js";
import { inside, nullMisfit } from "../../values/misfit.js";
import type { Row } from "../../values/value.js";
import type { FileTask, FormatReader, ReadTask } from "../format.js";
import { textReader, holdsJson } from "../json/from-json.js";
import { blankRow, looseName, matchColumns, refuseProblems, type ColumnMatch } from "../match-columns.js";
import { rejectRow } from "../text/bad-rows.js";
import { temporalKindOf } from "../text/dates.js";
import { TextGuess } from "../text/guess.js";
import { decimalMarkOf, PLAIN_NUMBER } from "../text/numbers.js";
import type { TextReader } from "../text/scalars.js";
import { openCsv, type CsvFile } from "./open.js";
import { filledCount, type CsvRecord } from "./records.js";

function isWellShaped(file: CsvFile, record: CsvRecord): boolean {
  try {
    file.checkShape(record);
    return true;
  } catch {
    // The row is reported when the rows are read.
    return false;
  }
}

/** A first row whose numbers and dates are just where the next row's are may well be data. */
function refuseDoubtfulHeader(path: string, { header, sample: [next] }: CsvFile): void {
  const valuePlaces = ({ cells }: CsvRecord): string =>
    cells.flatMap((cell, place) => (PLAIN_NUMBER.test(cell) || temporalKindOf(cell) ? [place] : [])).join();
  if (!header || valuePlaces(header) === "" || (next && valuePlaces(next) !== valuePlaces(header))) return;
  const doubt = `${preview(header.text)} may be a header or a row. Set \`header\` to true or false`;
  throw sparkError("UNABLE_TO_INFER_SCHEMA", `${path}:${header.line}: ${doubt}.`);
}

async function infer(paths: readonly string[], options: AnyReadOptions): Promise<Field[]> {
  const guesses = new Map<string, TextGuess>();
  for (const path of paths) {
    const file = await openCsv({ path, fields: [], options });
    const localNumbers = file.dialect.delimiter !== "," || options.decimalSeparator !== undefined;
    const earlier = [...guesses.keys()].filter((name) => !file.names.includes(name));
    const columns = file.names.map((own) => {
      const name = earlier.find((other) => looseName(other) === looseName(own)) ?? own;
      if (!guesses.has(name)) guesses.set(name, new TextGuess({ ...options, localNumbers }));
      return guesses.get(name)!;
    });
    try {
      if (options.header === undefined) refuseDoubtfulHeader(path, file);
      for await (const records of file.records()) {
        options.signal?.throwIfAborted();
        for (const record of records.filter((one) => isWellShaped(file, one))) {
          columns.forEach((guess, place) => {
            const cell = file.cellAt(record, place, false);
            if (cell !== null) guess.add(cell);
          });
        }
      }
    } finally {
      await file.close();
    }
  }
  const isStray = ([name, guess]: [string, TextGuess]): boolean =>
    options.header !== false && guess.isEmpty && /^_c\d+$/.test(name);
  return [...guesses]
    .filter((entry) => !isStray(entry))
    .map(([name, guess]) => ({ name, type: withNullable(guess.type(), true) }));
}

function match(task: FileTask, file: CsvFile): ColumnMatch {
  if (task.options.header !== false && !file.header) {
    return { places: [], problems: [problem("FAILED_READ_FILE", `${task.path} is empty: it has not even a header.`)] };
  }
  // A repeated name is ambiguous, unless the schema calls those columns by their numbered names.
  const known = new Set(task.fields.map(({ name }) => name));
  const matched = matchColumns(
    task,
    file.names.map((name, place) => (known.has(name) ? name : file.titles[place])),
  );
  if (matched.problems.length === 0 || matched.places.some((place) => place >= 0)) return matched;
  const advice = "If it has no header, set `header: false`; if that is further down, set `skipLines`";
  const message = `${task.path} has none of the schema's columns. Line ${file.header?.line} has ${preview(file.titles)}. ${advice}.`;
  return { places: [], problems: [problem("COLUMN_NOT_FOUND_IN_FILE", message), ...matched.problems] };
}

async function check(task: FileTask): Promise<Problem[]> {
  const file = await openCsv(task);
  await file.close();
  return match(task, file).problems;
}

interface CellReader {
  readonly index: number;
  readonly place: number;
  readonly field: Field;
  /** Whether spaces count, and `""` is a value. */
  readonly isText: boolean;
  readonly read: TextReader;
}

function cellReaders({ fields, options }: FileTask, file: CsvFile, places: readonly number[]): CellReader[] {
  const sample = file.sample.filter((record) => isWellShaped(file, record));
  const samples = fields.map(({ type }, index) => {
    const varies = places[index] >= 0 && (isNumeric(type) || isTemporal(type));
    return varies ? sample.flatMap((record) => file.cellAt(record, places[index], false) ?? []) : [];
  });
  const marks = fields.map(({ type }, index) => (isNumeric(type) ? decimalMarkOf(samples[index]) : undefined));
  const [fileMark, otherMark] = new Set(marks.filter((mark) => mark !== undefined));
  const pointIsUsual = file.dialect.delimiter !== ";";
  return fields.flatMap((field, index) => {
    if (places[index] < 0) return [];
    const { type } = field;
    const mark = options.decimalSeparator ?? marks[index] ?? (otherMark ? undefined : fileMark);
    const read = textReader(type, { ...options, samples: samples[index], numbers: { mark, pointIsUsual } });
    const isText = (type.kind === "string" && !holdsJson(type)) || type.kind === "binary";
    return { index, place: places[index], field, isText, read };
  });
}

async function* read(task: ReadTask): AsyncGenerator<Row[]> {
  const file = await openCsv(task, task.onBytes);
  try {
    const { places, problems } = match(task, file);
    refuseProblems(problems);
    const readers = cellReaders(task, file, places);
    const blank = blankRow(task.fields);

    // Every cell is read, needed or not, so that the same rows are bad in every query.
    for await (const records of file.records()) {
      const rows: Row[] = [];
      for (const record of records) {
        const row = blank.slice();
        let reader: CellReader | undefined;
        try {
          file.checkShape(record);
          for (reader of readers) {
            const cell = file.cellAt(record, reader.place, reader.isText);
            if (cell === null && !reader.field.type.nullable)
              throw nullMisfit("it has no value, but its type is not nullable");
            row[reader.index] = cell === null ? null : reader.read(cell);
          }
          rows.push(row);
        } catch (error) {
          // A row of bare delimiters is all nulls where the schema allows that, and otherwise only a blank line.
          if (filledCount(record) === 0) continue;
          const place = { line: record.line, text: record.text };
          if (!reader) rejectRow(task, error, place);
          else rejectRow(task, inside(`.${reader.field.name}`, error), { ...place, value: record.cells[reader.place] });
        }
      }
      yield rows;
    }
  } finally {
    await file.close();
  }
}

export const reader: FormatReader = { infer, check, read };
