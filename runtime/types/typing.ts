// What the compiler knows about a Spark type. A property that starts with "~" exists only at compile time.
import type { SparkJson } from "./spark-json.js";

/** The kinds of whole number. */
export type WholeKind = "byte" | "short" | "int" | "long";
/** The kinds of number. */
export type NumberKind = WholeKind | "float" | "double" | "decimal";
/** The kinds of date and time. */
export type TimeKind = "date" | "timestamp" | "timestampNtz";
/** What decides the methods of a column. */
export type Kind =
  NumberKind | TimeKind | "boolean" | "string" | "binary" | "array" | "map" | "struct" | "custom" | "void" | "other";

/** Why a value may be null: `null` if it just can be, or the id of a field that an outer join could blank. */
export type Nullness = null | string;

/** The type of a column, with the JavaScript value that it holds. */
export interface SparkType {
  readonly "~kind": Kind;
  /** The type without its nullability, at any depth. Equal shapes can be compared. */
  readonly "~shape": unknown;
  readonly "~value": unknown;
  readonly "~input": unknown;
  readonly "~bare": SparkType;
  readonly "~null": Nullness;
  /** An array's element or a map's value. Declared here so that looking it up needs no conditional type. */
  readonly "~element": SparkType;
  /** A map's key. */
  readonly "~key": SparkType;
  /** The type as Spark prints it, such as `array<int>`; never shortened. */
  simpleString(): string;
  /** The type in Spark's JSON form. */
  toSparkJson(): SparkJson;
}

/** A type that is not null. */
export interface BareType<K extends Kind, Value, Input = Value, Shape = K> extends SparkType {
  readonly "~kind": K;
  readonly "~shape": Shape;
  readonly "~value": Value;
  readonly "~input": Input;
  readonly "~bare": this;
  readonly "~null": never;
  /**
   * A type of your own that is stored as this one. Null never reaches the codec.
   *
   * @example
   * const UrlType = StringType.customType("Url", { decode: (text) => new URL(text), encode: (url) => url.href });
   */
  customType<Name extends string, V>(
    name: Name,
    codec: { decode(stored: Value): V; encode(value: V): Value | Input },
  ): CustomType<Name, this, V>;
}

/** `T`, or null. */
export interface Nullable<T extends SparkType, Why extends Nullness = null> extends SparkType {
  readonly "~kind": T["~kind"];
  readonly "~shape": T["~shape"];
  readonly "~value": T["~value"] | (Why & null);
  readonly "~input": T["~input"] | (Why & null);
  readonly "~bare": T["~bare"];
  readonly "~null": Why;
}

/** A user's type, stored as `Stored`. */
export interface CustomType<Name extends string, Stored extends SparkType, V, Methods = {}> extends BareType<
  "custom",
  V,
  V,
  { name: Name; stored: Stored["~shape"] }
> {
  /** The type that it is stored as. */
  readonly storage: Stored;
  readonly "~methods": Methods;
}

/** Named types: the columns of a frame, or the fields of a struct. */
export type Shape = { readonly [name: string]: SparkType };
/** One property of each type in a shape. */
export type Each<S extends Shape, P extends keyof SparkType> = { -readonly [K in keyof S]: S[K][P] } & {};
/** The names in a shape that admit null. */
export type NullableKeys<S extends Shape> = { [K in keyof S]: null extends S[K]["~null"] ? K : never }[keyof S];
/** What may be written to a shape: a nullable field can be left out. */
export type InputOf<S extends Shape> = Partial<Each<S, "~input">> & Omit<Each<S, "~input">, NullableKeys<S>>;

/** The JavaScript value of a Spark type. */
export type ValueOf<T extends SparkType> = T["~value"];
/** A type that only run time knows. */
export interface UnknownType extends BareType<"other", unknown, unknown, unknown> {}
/** A type with no methods of its own, such as an interval. */
export interface OtherType<Name extends string, Value> extends BareType<"other", Value, Value, Name> {}
