import { DoricError, sparkError } from "../errors/errors.js";

/** Turns a user's value into one of the storage type, and back. It never sees null. */
export interface Codec {
  readonly name: string;
  readonly storage: DataType;
  readonly decode: (stored: never) => unknown;
  readonly encode: (value: never) => unknown;
  /** Column methods that the type adds. */
  readonly methods: Readonly<Record<string, (...args: never[]) => unknown>>;
  /** Works on the internal value, for built-in codecs that keep more than the storage's JavaScript value can. */
  readonly internal?: true;
}

interface Common {
  readonly nullable: boolean;
  /** A custom type is its storage type plus a codec, so engines need not know about it. */
  readonly codec?: Codec | undefined;
}

export type SimpleKind =
  | "boolean"
  | "byte"
  | "short"
  | "int"
  | "long"
  | "float"
  | "double"
  | "binary"
  | "date"
  | "timestamp"
  | "timestampNtz"
  | "void"
  | "variant"
  | "calendarInterval";

export interface SimpleDataType extends Common {
  readonly kind: SimpleKind;
}

export interface StringDataType extends Common {
  readonly kind: "string";
  /** The only values allowed. */
  readonly values?: readonly string[] | undefined;
  /** Of `char(n)`, which is padded, and `varchar(n)`. */
  readonly limit?: { readonly length: number; readonly padded: boolean } | undefined;
  readonly collation?: string | undefined;
}

export interface DecimalDataType extends Common {
  readonly kind: "decimal";
  readonly precision: number;
  readonly scale: number;
}

export interface IntervalDataType extends Common {
  readonly kind: "yearMonthInterval" | "dayTimeInterval";
  /** Such as "day" or "year to month". */
  readonly units: string;
}

export interface ArrayDataType extends Common {
  readonly kind: "array";
  readonly element: DataType;
}

export interface MapDataType extends Common {
  readonly kind: "map";
  readonly key: DataType;
  readonly value: DataType;
}

export interface StructDataType extends Common {
  readonly kind: "struct";
  readonly fields: readonly Field[];
  /** Set where the struct stores one of Spark's user-defined types. */
  readonly udt?: { readonly class?: string; readonly pyClass?: string } | undefined;
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly comment?: string | undefined;
}

/** A Spark type with its nullability, as plain data. `SparkType` is its public face. */
export type DataType =
  SimpleDataType | StringDataType | DecimalDataType | IntervalDataType | ArrayDataType | MapDataType | StructDataType;
export type DataKind = DataType["kind"];

export const MAX_PRECISION = 38;
/** How deep arrays, maps and structs may nest. */
export const MAX_TYPE_DEPTH = 100;

const simple = (kind: SimpleKind): DataType => ({ kind, nullable: kind === "void" });

export const BOOLEAN = simple("boolean");
export const BYTE = simple("byte");
export const SHORT = simple("short");
export const INT = simple("int");
export const LONG = simple("long");
export const FLOAT = simple("float");
export const DOUBLE = simple("double");
export const BINARY = simple("binary");
export const DATE = simple("date");
export const TIMESTAMP = simple("timestamp");
export const TIMESTAMP_NTZ = simple("timestampNtz");
export const VOID = simple("void");
export const VARIANT = simple("variant");
export const CALENDAR_INTERVAL = simple("calendarInterval");
export const STRING: StringDataType = { kind: "string", nullable: false };

export function decimalOf(precision: number, scale: number): DecimalDataType {
  const whole = Number.isInteger(precision) && Number.isInteger(scale);
  if (!whole || precision < 1 || precision > MAX_PRECISION || scale < 0 || scale > precision) {
    throw sparkError(
      "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
      `decimal(${precision},${scale}) is not a type: the precision is 1 to 38, and the scale 0 to the precision.`,
    );
  }
  return { kind: "decimal", precision, scale, nullable: false };
}

export function arrayOf(element: DataType): ArrayDataType {
  return { kind: "array", element, nullable: false };
}

export function mapOf(key: DataType, value: DataType): MapDataType {
  return { kind: "map", key: withNullable(key, false), value, nullable: false };
}

export function structOf(fields: readonly Field[]): StructDataType {
  return { kind: "struct", fields, nullable: false };
}

export function withNullable<T extends DataType>(type: T, nullable: boolean): T {
  return type.nullable === nullable ? type : { ...type, nullable };
}

/** The types directly inside a nested type. */
export function childTypes(type: DataType): readonly DataType[] {
  if (type.kind === "array") return [type.element];
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "struct" ? type.fields.map((field) => field.type) : [];
}

const depths = new WeakMap<DataType, number>();

function depthOf(type: DataType): number {
  if (!depths.has(type))
    depths.set(
      type,
      childTypes(type).reduce((deepest, child) => Math.max(deepest, depthOf(child) + 1), 0),
    );
  return depths.get(type)!;
}

/** A type that a user put together, unless it nests too deep. */
export function withinDepth(type: DataType): DataType {
  if (depthOf(type) <= MAX_TYPE_DEPTH) return type;
  throw new DoricError(`Types nest at most ${MAX_TYPE_DEPTH} deep.`);
}

/** The same nested type around other children. */
export function mapChildTypes(type: DataType, change: (child: DataType, index: number) => DataType): DataType {
  switch (type.kind) {
    case "array":
      return { ...type, element: change(type.element, 0) };
    case "map":
      return { ...type, key: withNullable(change(type.key, 0), false), value: change(type.value, 1) };
    case "struct":
      return { ...type, fields: type.fields.map((field, index) => ({ ...field, type: change(field.type, index) })) };
    default:
      return type;
  }
}

/** Whether the type, or one inside it, passes a test. */
export function containsType(type: DataType, test: (type: DataType) => boolean): boolean {
  return test(type) || childTypes(type).some((child) => containsType(child, test));
}

/** What Spark sees: no codecs and no enums, at any depth. */
export function storageOf(type: DataType): DataType {
  const bare = type.codec ? { ...type, codec: undefined } : type;
  return bare.kind === "string" && bare.values ? { ...bare, values: undefined } : mapChildTypes(bare, storageOf);
}

/** The type with every level nullable, except map keys. */
export function deeplyNullable(type: DataType): DataType {
  return withNullable(mapChildTypes(type, deeplyNullable), true);
}

export function isWhole({ kind }: DataType): boolean {
  return kind === "int" || kind === "long" || kind === "short" || kind === "byte";
}

export function isFloating({ kind }: DataType): boolean {
  return kind === "double" || kind === "float";
}

export function isNumeric(type: DataType): boolean {
  return isWhole(type) || isFloating(type) || type.kind === "decimal";
}

export function isTemporal({ kind }: DataType): boolean {
  return kind === "date" || kind === "timestamp" || kind === "timestampNtz";
}

export function isNested({ kind }: DataType): boolean {
  return kind === "array" || kind === "map" || kind === "struct";
}

/** Whether values can be compared, sorted and grouped. */
export function isOrdered(type: DataType): boolean {
  return !containsType(type, ({ kind }) => kind === "map" || kind === "variant" || kind === "calendarInterval");
}

/** Whether two types hold the same values, apart from nullability, codecs, enums and length limits. */
export function sameStorage(a: DataType, b: DataType): boolean {
  if (a === b) return true;
  if (a.kind === "decimal" && b.kind === "decimal") return a.precision === b.precision && a.scale === b.scale;
  if (a.kind === "string" && b.kind === "string") return a.collation === b.collation;
  if (a.kind === "array" && b.kind === "array") return sameStorage(a.element, b.element);
  if (a.kind === "map" && b.kind === "map") return sameStorage(a.key, b.key) && sameStorage(a.value, b.value);
  if (a.kind === "struct" && b.kind === "struct") {
    const same = (field: Field, index: number): boolean =>
      field.name === b.fields[index].name && sameStorage(field.type, b.fields[index].type);
    return a.fields.length === b.fields.length && a.fields.every(same);
  }
  if ("units" in a && "units" in b) return a.units === b.units;
  return a.kind === b.kind;
}
