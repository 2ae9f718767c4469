import type { Problem } from "../../errors/errors.js";
import type { AnyReadOptions } from "../../ir/files.js";
import { isTemporal, type Field } from "../../types/data-type.js";
import { Misfit } from "../../values/misfit.js";
import type { Row } from "../../values/value.js";
import type { FileField, FileTask, FormatReader, ReadTask } from "../format.js";
import { matchColumns, refuseProblems } from "../match-columns.js";
import { malformed, rejectRow } from "../text/bad-rows.js";
import type { Spelling } from "../text/scalars.js";
import { objectReader } from "./from-json.js";
import { JsonGuess } from "./infer.js";
import { JsonSyntaxError, jsonText, type JsonObject } from "./parse.js";
import { jsonRecords, type JsonRecord } from "./records.js";

/** Enough to notice a misspelt key, and a bound on memory where keys are data. */
const MAX_KEYS_NOTED = 10_000;

function objectOf({ value }: JsonRecord): JsonObject {
  if (value instanceof Map) return value;
  throw malformed(value instanceof JsonSyntaxError ? value.message : "a row must be a JSON object");
}

function objectsIn(records: readonly JsonRecord[]): JsonObject[] {
  return records.map(({ value }) => value).filter((value) => value instanceof Map);
}

/** The text at a misfit's path, as far as its keys lead. */
function valueAt({ value }: JsonRecord, error: unknown): { value?: string } {
  if (!(value instanceof Map) || !(error instanceof Misfit)) return {};
  const key = [...value.keys()].find((name) => `${error.path}.`.replace("[", ".").startsWith(`.${name}.`));
  const member = key === undefined ? undefined : value.get(key);
  return member === undefined ? {} : { value: typeof member === "string" ? member : jsonText(member) };
}

async function infer(paths: readonly string[], options: AnyReadOptions): Promise<Field[]> {
  const guess = new JsonGuess();
  // Bad rows are reported when the rows are read.
  const onBadRow = options.onBadRow && ((): void => {});
  for (const path of paths) {
    for await (const records of jsonRecords(path, options.encoding)) {
      options.signal?.throwIfAborted();
      for (const record of records) {
        try {
          guess.add(objectOf(record));
        } catch (error) {
          rejectRow({ path, onBadRow }, error, { line: record.line, text: record.text });
        }
      }
    }
  }
  return guess.fields();
}

/** A row may leave out any key, so only a key that the first rows all lack, and may not, is known to be missing. */
async function check(task: FileTask): Promise<Problem[]> {
  for await (const records of jsonRecords(task.path, task.options.encoding)) {
    const keys = new Set(objectsIn(records).flatMap((object) => [...object.keys()]));
    if (keys.size === 0 || task.options.onBadRow) break;
    return missingKeys({ ...task, options: { allowMissingColumns: true } }, keys);
  }
  return [];
}

/** Keys of different rows may well differ in case, so only missing ones count. */
function missingKeys(task: FileTask, keys: ReadonlySet<string>): Problem[] {
  return matchColumns(task, [...keys]).problems.filter(({ errorClass }) => errorClass !== "AMBIGUOUS_REFERENCE");
}

function spellingIn(objects: readonly JsonObject[], field: FileField, options: AnyReadOptions): Spelling {
  const values = isTemporal(field.type) ? objects.map((object) => object.get(field.name)) : [];
  const samples = values.filter((value) => typeof value === "string");
  return { dateFormat: options.dateFormat, timestampFormat: options.timestampFormat, samples };
}

async function* read(task: ReadTask): AsyncGenerator<Row[]> {
  const keys = new Set<string>();
  let readObject: ReturnType<typeof objectReader> | undefined;
  for await (const records of jsonRecords(task.path, task.options.encoding, task.onBytes)) {
    readObject ??= objectReader(task.fields, (field) => spellingIn(objectsIn(records), field, task.options));
    const rows: Row[] = [];
    for (const record of records) {
      try {
        const object = objectOf(record);
        rows.push(readObject(object));
        if (keys.size < MAX_KEYS_NOTED) for (const key of object.keys()) keys.add(key);
      } catch (error) {
        rejectRow(task, error, { line: record.line, text: record.text, ...valueAt(record, error) });
      }
    }
    yield rows;
  }
  if (keys.size > 0 && keys.size < MAX_KEYS_NOTED) refuseProblems(missingKeys(task, keys));
}

export const reader: FormatReader = { infer, check, read };
