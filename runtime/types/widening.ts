import {
  childTypes,
  decimalOf,
  DOUBLE,
  isFloating,
  isNested,
  isNumeric,
  isTemporal,
  mapChildTypes,
  MAX_PRECISION,
  sameStorage,
  STRING,
  withNullable,
  type DataKind,
  type DataType,
  type DecimalDataType,
  type StringDataType,
} from "./data-type.js";

const WHOLE_DIGITS: Partial<Record<DataKind, number>> = { byte: 3, short: 5, int: 10, long: 20 };
const TIME_ORDER: readonly DataKind[] = ["date", "timestampNtz", "timestamp"];

/** The decimal that Spark computes in for a decimal or a whole number. */
export function asDecimal(type: DataType): DecimalDataType {
  return type.kind === "decimal" ? type : decimalOf(WHOLE_DIGITS[type.kind] ?? 1, 0);
}

function widerNumber(a: DataType, b: DataType): DataType {
  if (a.kind === b.kind && a.kind !== "decimal") return a;
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  if (a.kind !== "decimal" && b.kind !== "decimal") return x.precision > y.precision ? a : b;
  // Past 38 digits, Spark gives up fraction digits first.
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const scale = Math.min(Math.max(x.scale, y.scale), MAX_PRECISION - whole);
  return decimalOf(whole + scale, scale);
}

function widerString(a: StringDataType, b: StringDataType): DataType | undefined {
  if (a.collation && b.collation && a.collation !== b.collation) return undefined;
  const values = a.values && b.values && [...new Set([...a.values, ...b.values])];
  const collation = a.collation ?? b.collation;
  return values || collation ? { ...STRING, values, collation } : STRING;
}

function widerPresent(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === "void" || b.kind === "void") return a.kind === "void" ? b : a;
  if (a.codec || b.codec) return a.codec?.name === b.codec?.name && sameStorage(a, b) ? a : undefined;
  if (isNumeric(a) && isNumeric(b)) return widerNumber(a, b);
  if (isTemporal(a) && isTemporal(b)) return TIME_ORDER.indexOf(a.kind) > TIME_ORDER.indexOf(b.kind) ? a : b;
  if (a.kind === "string" && b.kind === "string") return widerString(a, b);
  if (a.kind !== b.kind) return undefined;
  if (!isNested(a)) return sameStorage(a, b) ? a : undefined;
  if (a.kind === "struct" && b.kind === "struct") {
    const sameNames =
      a.fields.length === b.fields.length && a.fields.every(({ name }, at) => name === b.fields[at].name);
    if (!sameNames) return undefined;
  }
  const others = childTypes(b);
  const children = childTypes(a).map((child, index) => commonType(child, others[index]));
  return children.includes(undefined) ? undefined : mapChildTypes(a, (_, index) => children[index]!);
}

/** The type that Spark widens two types to, nullable wherever either is. Text never meets another type. */
export function commonType(a: DataType, b: DataType): DataType | undefined {
  const wider = a === b ? a : widerPresent(a, b);
  return wider && withNullable(wider, a.nullable || b.nullable);
}
