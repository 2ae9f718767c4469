// The forms that other programs' databases use. A column's form is converted when it is scanned and when it is written.
import { preview } from "../../../errors/errors.js";
import { isNested, type DataType, type DecimalDataType } from "../../../types/data-type.js";
import { simpleString } from "../../../types/print.js";
import { daysOfMicros, formatDate, MICROS_PER_DAY, parseIsoInstant } from "../../../values/calendar.js";
import { exactDecimal, formatDecimal } from "../../../values/decimal.js";
import { Misfit, notA } from "../../../values/misfit.js";
import { floatText } from "../../../values/to-text.js";
import { fitsLong, WHOLE_MAX, type Value, type ValueFunction } from "../../../values/value.js";
import { readTime, timeWriter, type TimeStyle } from "./foreign-time.js";
import { jsonReader, jsonWriter } from "./json.js";
import { toSql, type SqlValue } from "./stored.js";

type Present = Exclude<SqlValue, null>;

/** What is known of a column besides its Spark type. */
export interface ForeignColumn {
  /** Its declared type, in upper case. */
  readonly declared: string;
  /** Only in a STRICT table does ANY keep a value as it is given. */
  readonly strict: boolean;
  readonly time: TimeStyle;
  /** One of its values, if it has any. */
  readonly sample: SqlValue;
}

const BOOLEANS = new Map<unknown, boolean>([
  [0n, false],
  [1n, true],
  [0, false],
  [1, true],
]);
const BOOLEAN_WORDS = [
  ["false", "true"],
  ["f", "t"],
  ["0", "1"],
  ["FALSE", "TRUE"],
  ["False", "True"],
];
for (const [no, yes] of BOOLEAN_WORDS) BOOLEANS.set(no, false).set(yes, true);

function readWhole(stored: Present): bigint | undefined {
  if (typeof stored === "bigint") return stored;
  const exact =
    typeof stored === "number" ? Number.isSafeInteger(stored) : typeof stored === "string" && /^-?\d+$/.test(stored);
  return exact && fitsLong(BigInt(stored as string)) ? BigInt(stored as string) : undefined;
}

function readDouble(stored: Present): number | undefined {
  const numeric =
    typeof stored === "string"
      ? /^(NaN|[+-]?(Infinity|(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?))$/i.test(stored)
      : typeof stored !== "object";
  return numeric ? Number(stored) : undefined;
}

/** Sums of REALs pick up noise past the fifteenth digit, as in 0.1 + 0.2. Digits before that are never dropped. */
function readDecimal(stored: Present, type: DecimalDataType): bigint | undefined {
  if (typeof stored === "object") return undefined;
  return (
    exactDecimal(String(stored), type) ??
    (typeof stored === "number" ? exactDecimal(stored.toPrecision(15), type) : undefined)
  );
}

function presentReader(type: DataType, time: TimeStyle | undefined): (stored: Present) => Value | undefined {
  const instant = (stored: Present): bigint | undefined =>
    typeof stored === "string"
      ? parseIsoInstant(stored)
      : typeof stored === "object"
        ? undefined
        : readTime(stored, time);
  switch (type.kind) {
    case "boolean":
      return (stored) => BOOLEANS.get(stored);
    case "byte":
    case "short":
    case "int":
    case "yearMonthInterval": {
      const max = WHOLE_MAX[type.kind === "yearMonthInterval" ? "int" : type.kind];
      return (stored) => {
        const value = Number(readWhole(stored));
        return value <= max && value >= -max - 1 ? value : undefined;
      };
    }
    case "long":
    case "dayTimeInterval":
      return readWhole;
    case "float":
      return (stored) => (readDouble(stored) === undefined ? undefined : Math.fround(Number(stored)));
    case "double":
      return readDouble;
    case "decimal":
      return (stored) => readDecimal(stored, type);
    case "string":
    case "variant":
      return (stored) => (typeof stored === "object" ? undefined : String(stored));
    case "binary":
      return (stored) =>
        typeof stored === "object" ? stored : typeof stored === "string" ? Buffer.from(stored) : undefined;
    case "date":
      return (stored) => {
        const micros = instant(stored);
        return micros !== undefined && micros % MICROS_PER_DAY === 0n ? daysOfMicros(micros) : undefined;
      };
    case "timestamp":
    case "timestampNtz":
      return instant;
    case "void":
      return () => undefined;
    default: {
      const read = jsonReader(type);
      return (stored) => (typeof stored === "string" ? read(stored) : undefined);
    }
  }
}

/** Reads whatever a cell holds as the type, or throws a `Misfit`. */
export function foreignReader(type: DataType, time?: TimeStyle): (stored: SqlValue) => Value {
  const read = presentReader(type, time);
  return (stored) => {
    const value = stored === null ? null : read(stored);
    if (value === undefined) throw notA(stored, `a value of ${simpleString(type)}`);
    return value;
  };
}

/** SQL that is true where a cell already has our own form, and so needs no JavaScript. */
export function alreadyFits(type: DataType, column: string): string | undefined {
  switch (type.kind) {
    case "boolean":
      return `typeof(${column}) = 'integer' AND ${column} IN (0, 1)`;
    case "byte":
    case "short":
    case "int":
      return `typeof(${column}) = 'integer' AND ${column} BETWEEN ${-WHOLE_MAX[type.kind] - 1} AND ${WHOLE_MAX[type.kind]}`;
    case "long":
      return `typeof(${column}) = 'integer'`;
    case "double":
      return `typeof(${column}) = 'real'`;
    case "string":
      return `typeof(${column}) = 'text'`;
    default:
      return undefined;
  }
}

function presentWriter(type: DataType, { declared, strict, time, sample }: ForeignColumn): ValueFunction<SqlValue> {
  const holdsText = !declared.includes("INT") && /CHAR|CLOB|TEXT/.test(declared);
  const holdsNumbers = !holdsText && !/^(BLOB|)$/.test(declared) && !(strict && declared === "ANY");
  const lossy = (text: string): never => {
    throw new Misfit(`${preview(text)} would change in a column declared ${declared}`, "CAST_OVERFLOW");
  };
  switch (type.kind) {
    case "boolean": {
      const words = BOOLEAN_WORDS.find((pair) => pair.some((word) => word === sample));
      return words ? (value: boolean) => words[Number(value)] : toSql(type);
    }
    case "long":
      return (value: bigint) =>
        /REAL|FLOA|DOUB/.test(declared) && !Number.isSafeInteger(Number(value)) ? lossy(String(value)) : value;
    case "float":
    case "double":
      return (value: number) => {
        const shortest = type.kind === "float" ? Number(floatText(value)) : value;
        if (!holdsText && !Number.isNaN(value)) return shortest;
        return Object.is(value, -0) ? "-0.0" : String(shortest);
      };
    case "decimal":
      return (unscaled: bigint) => {
        const text = formatDecimal(unscaled, type.scale);
        if (holdsText || (!holdsNumbers && typeof sample === "string")) return text;
        if (type.scale === 0 && fitsLong(unscaled) && !/REAL|FLOA|DOUB/.test(declared)) return unscaled;
        return exactDecimal(String(Number(text)), type) === unscaled ? Number(text) : lossy(text);
      };
    case "string":
      // A numeric column turns '007' into 7.
      return (text: string) => {
        const looksNumeric = holdsNumbers && /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i.test(text);
        return looksNumeric && String(Number(text)) !== text ? lossy(text) : text;
      };
    case "date": {
      const write = timeWriter(time);
      const plain = time.form === "text" && (typeof sample !== "string" || sample.length <= 10);
      return plain ? formatDate : (days: number) => write(BigInt(days) * MICROS_PER_DAY);
    }
    case "timestamp":
    case "timestampNtz":
      return timeWriter(
        type.kind === "timestampNtz" && time.form === "text" && sample === null ? { ...time, zone: "" } : time,
      );
    default:
      return isNested(type) ? jsonWriter(type, true) : toSql(type);
  }
}

/** Writes a value as the column's owner does, or throws a `Misfit` if that would change it. */
export function foreignWriter(type: DataType, column: ForeignColumn): (value: Value) => SqlValue {
  const write = presentWriter(type, column) as (value: Value) => SqlValue;
  return (value) => (value === null ? null : write(value));
}
