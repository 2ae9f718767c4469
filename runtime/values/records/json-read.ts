// Spark's `from_json`. A field that does not fit is null and the rest is kept; an array or a map is all or nothing.
import { structOf, type DataType, type Field } from "../../types/data-type.js";
import { simpleString } from "../../types/print.js";
import { withoutHalfPairs } from "../code-points.js";
import type { Row, Value } from "../value.js";
import { JsonTokens, MALFORMED, syntaxOf, type Token } from "./json-tokens.js";
import { compactJson, readTree } from "./json-tree.js";
import type { OptionReader } from "./options.js";
import * as scalars from "./scalars.js";

interface Reading {
  readonly tokens: JsonTokens;
  /** Some field did not fit. */
  partial: boolean;
}

/** Reads the value at the current token, or throws `MALFORMED`. */
type Reader = (reading: Reading) => Value;

const SPECIAL_NUMBER = /^(?:NaN|[+-]?Infinity|[+-]INF)$/;
const BASE64 = /^(?:\s*[A-Za-z\d+/]{2}(?:[A-Za-z\d+/][A-Za-z\d+/=]|==))*\s*$/;

/** A reader of the tokens that have an entry here. */
function fromText(readers: Partial<Record<Token, scalars.TextReader>>): Reader {
  return ({ tokens }) => {
    const value = readers[tokens.token]?.(tokens.text());
    if (value === undefined) throw MALFORMED;
    return value;
  };
}

/** Gives undefined for what does not fit, and moves past it. */
function attempt(read: Reader, reading: Reading): Value | undefined {
  try {
    return read(reading);
  } catch (error) {
    if (error !== MALFORMED) throw error;
    reading.partial = true;
    reading.tokens.skipChildren();
    return undefined;
  }
}

function structReader(fields: readonly Field[], readers: readonly Reader[]): Reader {
  const positions = new Map<string | undefined, number>(fields.map(({ name }, index) => [name, index]));
  return (reading) => {
    const { tokens } = reading;
    if (tokens.token !== "{") throw MALFORMED;
    const row: Value[] = fields.map(() => null);
    while (tokens.nextBefore("}")) {
      const index = positions.get(tokens.name);
      const value = index === undefined ? void tokens.skipChildren() : attempt(readers[index], reading);
      if (value !== undefined) row[index!] = value;
    }
    return row;
  };
}

function arrayReader(element: Reader): Reader {
  return (reading) => {
    if (reading.tokens.token !== "[") throw MALFORMED;
    const items: Value[] = [];
    while (reading.tokens.nextBefore("]")) items.push(element(reading));
    return items;
  };
}

function mapReader(value: Reader): Reader {
  return (reading) => {
    const { tokens } = reading;
    if (tokens.token !== "{") throw MALFORMED;
    const entries: (Value | undefined)[][] = [];
    while (tokens.nextBefore("}")) entries.push([withoutHalfPairs(tokens.name ?? ""), attempt(value, reading)]);
    if (entries.some(([, item]) => item === undefined)) throw MALFORMED;
    return entries as Row;
  };
}

function readString({ tokens }: Reading): string {
  return tokens.token === "string" ? withoutHalfPairs(tokens.text()) : compactJson(readTree(tokens));
}

function readBase64(text: string): Uint8Array | undefined {
  return BASE64.test(text) ? Buffer.concat(text.split(/=+/).map((part) => Buffer.from(part, "base64"))) : undefined;
}

/** Java's JSON reader takes bytes up to 255. */
function readByte(text: string): number | undefined {
  const value = Number(text);
  return value >= -128 && value <= 255 ? (value << 24) >> 24 : undefined;
}

function readerOf(root: DataType, options: OptionReader): Reader {
  const times = new scalars.TimeSpelling(options);
  const { nonNumbers } = syntaxOf(options);

  function present(type: DataType): Reader {
    const { kind } = type;
    switch (kind) {
      case "void":
        return () => null;
      case "boolean":
        return fromText({ true: () => true, false: () => false });
      case "byte":
        return fromText({ integer: readByte });
      case "short":
      case "int":
      case "long":
        return fromText({ integer: (text) => scalars.readWhole(text, kind) });
      case "float":
      case "double": {
        const read = scalars.floatingReader(type);
        const special = (text: string) =>
          nonNumbers && SPECIAL_NUMBER.test(text) ? read(text.replace("INF", "Infinity")) : undefined;
        return fromText({ integer: (text) => read(text) || 0, real: read, string: special });
      }
      case "decimal": {
        const read: scalars.TextReader = (text) => scalars.readDecimal(text, type);
        return fromText({ integer: read, real: read, string: read });
      }
      case "string":
        return readString;
      case "binary":
        return fromText({ string: readBase64 });
      case "date": {
        const read = times.reader(kind);
        // Spark 1.5 wrote a number of days.
        const asDays = (text: string) =>
          times.patterns.date === undefined ? scalars.readWhole(text, "int") : undefined;
        return fromText({ string: (text) => read(text) ?? asDays(text) });
      }
      case "timestamp": {
        const ofSeconds = (text: string) =>
          scalars.readWhole(text, "long") && BigInt.asIntN(64, BigInt(text) * 1_000_000n);
        return fromText({ string: times.reader(kind), integer: ofSeconds });
      }
      case "timestampNtz":
        return fromText({ string: times.reader(kind) });
      case "array":
        return arrayReader(nullable(type.element));
      case "map":
        return mapReader(nullable(type.value));
      case "struct":
        return structReader(
          type.fields,
          type.fields.map((field) => nullable(field.type)),
        );
      default:
        throw options.refusal(`Reading ${simpleString(type)}`);
    }
  }

  function nullable(type: DataType): Reader {
    const read = present(type);
    return (reading) => {
      const token = reading.tokens.token === "name" ? reading.tokens.next() : reading.tokens.token;
      return token === "null" || token === "end" ? null : read(reading);
    };
  }

  const read = present(root);
  if (root.kind !== "array" || root.element.kind !== "struct") return read;
  const lone = present(root.element);
  return (reading) => (reading.tokens.token === "{" ? [lone(reading)] : read(reading));
}

export function jsonReader(type: DataType, options: OptionReader): (text: string) => Value {
  const { fields, complete } = scalars.withoutCorruptField(type.kind === "struct" ? type.fields : [], options);
  const [syntax, failsFast] = [syntaxOf(options), options.failsFast()];
  const read = readerOf(type.kind === "struct" ? structOf(fields) : type, options);
  return (text) => {
    const reading = { tokens: new JsonTokens(text, syntax), partial: false };
    let value: Value = null;
    try {
      if (reading.tokens.next() === "end") return null;
      value = read(reading);
    } catch (error) {
      if (error !== MALFORMED) throw error;
      reading.partial = true;
    }
    if (reading.partial && failsFast) throw scalars.malformedRecord(options.owner, text);
    if (type.kind !== "struct") return value;
    return complete((value as Row | null) ?? fields.map(() => null), reading.partial ? text : null);
  };
}
