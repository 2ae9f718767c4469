import { messageOf } from "../errors/errors.js";
import * as t from "./data-type.js";
import type { DataType, Field } from "./data-type.js";
import { DdlScanner } from "./ddl-scanner.js";

const NAMED_TYPES: ReadonlyMap<string, DataType> = new Map(
  Object.entries({
    boolean: t.BOOLEAN,
    byte: t.BYTE,
    tinyint: t.BYTE,
    short: t.SHORT,
    smallint: t.SHORT,
    int: t.INT,
    integer: t.INT,
    long: t.LONG,
    bigint: t.LONG,
    float: t.FLOAT,
    real: t.FLOAT,
    double: t.DOUBLE,
    binary: t.BINARY,
    date: t.DATE,
    timestamp_ltz: t.TIMESTAMP,
    timestamp_ntz: t.TIMESTAMP_NTZ,
    void: t.VOID,
    variant: t.VARIANT,
  }),
);
const INTERVAL_UNITS = { yearMonthInterval: ["year", "month"], dayTimeInterval: ["day", "hour", "minute", "second"] };

/** Reads a whole text as one type. The type is not null; its parts are nullable, as in Spark. */
export function parseDataType(text: string): DataType {
  const scanner = new DdlScanner(text);
  const type = readType(scanner);
  if (scanner.peek() !== "") scanner.expected("the end of the type");
  return type;
}

/** Reads the type at the scanner's position. */
export function readType(scanner: DdlScanner, depth = 0): DataType {
  if (depth > t.MAX_TYPE_DEPTH) scanner.fail(`types nest at most ${t.MAX_TYPE_DEPTH} deep`);
  scanner.peek();
  const start = scanner.offset;
  const word = scanner.word() ?? scanner.expected("a type");
  const child = (): DataType => t.withNullable(readType(scanner, depth + 1), true);
  switch (word.toLowerCase()) {
    case "array":
      return angled(scanner, () => t.arrayOf(child()));
    case "map":
      return angled(scanner, () => {
        const key = child();
        scanner.expect(",");
        return t.mapOf(key, child());
      });
    case "struct":
      return angled(scanner, () => t.structOf(scanner.peek() === ">" ? [] : readFields(scanner, depth + 1)));
    case "decimal":
    case "dec":
    case "numeric":
      return readDecimal(scanner, start);
    case "string":
      return collated(scanner.keywords("collate") ? readCollation(scanner) : undefined);
    case "char":
    case "character":
    case "varchar": {
      scanner.expect("(");
      const length = scanner.integer();
      scanner.expect(")");
      return { ...t.STRING, limit: { length, padded: word.toLowerCase() !== "varchar" } };
    }
    case "timestamp":
      return scanner.keywords("without", "time", "zone") ? t.TIMESTAMP_NTZ : t.TIMESTAMP;
    case "interval":
      return readInterval(scanner);
    default:
      return NAMED_TYPES.get(word.toLowerCase()) ?? scanner.fail(`"${word}" is not a Spark type`, start);
  }
}

/** Reads `name type [NOT NULL] [COMMENT '...']`, separated by commas. */
export function readFields(scanner: DdlScanner, depth = 0): Field[] {
  const fields: Field[] = [];
  do {
    const name = scanner.identifier();
    scanner.accept(":");
    const type = t.withNullable(readType(scanner, depth), !scanner.keywords("not", "null"));
    fields.push(scanner.keywords("comment") ? { name, type, comment: scanner.string() } : { name, type });
  } while (scanner.accept(","));
  return fields;
}

/** The string type of a collation. The default one is plain `string`. */
export function collated(collation: string | undefined): DataType {
  // ICU names a locale in mixed case, as in sr_Cyrl_SRB.
  const name = collation?.replace(/^(utf8|unicode).*/i, (builtIn) => builtIn.toUpperCase());
  return name === undefined || name === "UTF8_BINARY" ? t.STRING : { ...t.STRING, collation: name };
}

function readCollation(scanner: DdlScanner): string {
  let name = scanner.identifier();
  while (scanner.accept(".")) name = scanner.identifier();
  return /^\w+$/.test(name) ? name : scanner.fail(`"${name}" is not a collation`);
}

function angled(scanner: DdlScanner, read: () => DataType): DataType {
  scanner.expect("<");
  const type = read();
  scanner.expect(">");
  return type;
}

function readDecimal(scanner: DdlScanner, start: number): DataType {
  if (!scanner.accept("(")) return t.decimalOf(10, 0);
  const precision = scanner.integer();
  const scale = scanner.accept(",") ? scanner.integer() : 0;
  scanner.expect(")");
  try {
    return t.decimalOf(precision, scale);
  } catch (error) {
    return scanner.fail(messageOf(error).replace(/^\[\w+\] |\.$/g, ""), start);
  }
}

function readInterval(scanner: DdlScanner): DataType {
  for (const kind of ["yearMonthInterval", "dayTimeInterval"] as const) {
    const units = INTERVAL_UNITS[kind];
    const from = units.findIndex((unit) => scanner.keywords(unit));
    if (from < 0) continue;
    if (!scanner.keywords("to")) return { kind, units: units[from], nullable: false };
    const to = units.slice(from + 1).find((unit) => scanner.keywords(unit)) ?? scanner.expected("a smaller unit");
    return { kind, units: `${units[from]} to ${to}`, nullable: false };
  }
  return t.CALENDAR_INTERVAL;
}
