// What the compiler knows about a column. Each function family adds its methods to these interfaces.
import type {
  BinaryType,
  BooleanType,
  DoubleType,
  IntegerType,
  LongType,
  StringType,
  TimestampType,
} from "../types/spark-types.js";
import type { Kind, Nullable, Nullness, NumberKind, SparkType, TimeKind, WholeKind } from "../types/typing.js";

/** The name of a bare reference, which keeps its identity through `select` and `groupBy`. */
export interface Ref<Name extends string> {
  readonly ref: Name;
}
/** What a column may be called. */
export type Naming = string | Ref<string>;

/** What parameters ask for: a column without its methods, so that checking one is four lookups. */
export interface Expr<out T = SparkType, out N = Nullness, out Name = Naming, out R = string> {
  readonly "~type": T;
  readonly "~null": N;
  /** `never` when the column has no name. */
  readonly "~name": Name;
  /** The ids of the fields it reads, such as "users.score". */
  readonly "~reads": R;
}

/** A column of type `T`, null for the reasons `N`, that reads the fields `R`. It has the methods of its kind. */
export type Column<T extends SparkType, N extends Nullness, Name, R extends string> = ColumnKinds<
  T,
  N,
  Name,
  R
>[T["~kind"]];
/** The column of a type that may itself be nullable. */
export type Declared<T extends SparkType, N extends Nullness, Name, R extends string> = Column<
  T["~bare"],
  T["~null"] | N,
  Name,
  R
>;

/** The methods of each kind of column. */
export interface ColumnKinds<out T extends SparkType, out N extends Nullness, out Name, out R extends string> {
  boolean: BooleanExpr<T, N, Name, R>;
  byte: WholeExpr<T, N, Name, R>;
  short: WholeExpr<T, N, Name, R>;
  int: WholeExpr<T, N, Name, R>;
  long: WholeExpr<T, N, Name, R>;
  float: NumberExpr<T, N, Name, R>;
  double: NumberExpr<T, N, Name, R>;
  decimal: NumberExpr<T, N, Name, R>;
  string: StringExpr<T, N, Name, R>;
  binary: BinaryExpr<T, N, Name, R>;
  date: DateExpr<T, N, Name, R>;
  timestamp: TimestampExpr<T, N, Name, R>;
  timestampNtz: DateTimeExpr<T, N, Name, R>;
  array: ArrayExpr<T, N, Name, R>;
  map: MapExpr<T, N, Name, R>;
  struct: StructExpr<T, N, Name, R> & Children<FieldTypes<T>, N, R>;
  custom: OrderedExpr<T, N, Name, R> & CustomMethods<MethodsOf<T>, N, R>;
  void: AnyExpr<T, N, Name, R>;
  other: OrderedExpr<T, N, Name, R>;
}

/** Any column. */
export interface AnyExpr<out T extends SparkType, out N extends Nullness, out Name, out R extends string> extends Expr<
  T,
  N,
  Name,
  R
> {}
/** A column that can be compared and sorted: any but a map. */
export interface OrderedExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends AnyExpr<T, N, Name, R> {}
/** A boolean column. */
export interface BooleanExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends OrderedExpr<T, N, Name, R> {}
/** A column of numbers. */
export interface NumberExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends OrderedExpr<T, N, Name, R> {}
/** A column of whole numbers. */
export interface WholeExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends NumberExpr<T, N, Name, R> {}
/** A binary column. */
export interface BinaryExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends OrderedExpr<T, N, Name, R> {}
/** A string column. It also has the methods of a binary one, on its UTF-8 bytes. */
export interface StringExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends BinaryExpr<T, N, Name, R> {}
/** A column of dates, or of timestamps of either kind. */
export interface DateExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends OrderedExpr<T, N, Name, R> {}
/** A column of timestamps, with or without a zone. */
export interface DateTimeExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends DateExpr<T, N, Name, R> {}
/** A column of instants. */
export interface TimestampExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends DateTimeExpr<T, N, Name, R> {}
/** An array column. */
export interface ArrayExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends OrderedExpr<T, N, Name, R> {}
/** A map column. */
export interface MapExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends AnyExpr<T, N, Name, R> {}
/** A struct column. Its fields are properties, so a new method could hide one: add functions of structs as imports. */
export interface StructExpr<
  out T extends SparkType,
  out N extends Nullness,
  out Name,
  out R extends string,
> extends OrderedExpr<T, N, Name, R> {}

/** The fields of a struct type. */
export type FieldTypes<T> = (T & { "~fields": {} })["~fields"];
/** The column of one field of a struct. */
export type Child<S, K extends keyof S, N extends Nullness, R extends string> = S[K] extends infer T extends SparkType
  ? Declared<T, N, K, R>
  : never;
/** A struct's fields as properties. A method wins a clash. */
export type Children<S, N extends Nullness, R extends string> = {
  readonly [K in keyof S as Exclude<K, keyof StructExpr<never, never, never, never>>]: Child<S, K, N, R>;
};

/** The methods that a custom type adds. */
export type MethodsOf<T> = (T & { "~methods": {} })["~methods"];
/** A custom method was typed against "self"; here the real column takes its place. */
export type CustomMethods<M, N extends Nullness, R extends string> = {
  [K in keyof M]: M[K] extends ((self: never, ...args: infer Args) => infer Out extends Expr)
    ? <V extends Args>(
        ...args: V
      ) => Column<
        Out["~type"],
        Exclude<Out["~null"], "self"> | ("self" extends Out["~null"] ? N : never),
        never,
        R | Out["~reads"] | ReadsOf<V[number]>
      >
    : never;
};

declare module "../types/typing.js" {
  interface CustomType<Name extends string, Stored extends SparkType, V, Methods> {
    /**
     * Adds methods to columns of this type. Each gets the column first.
     *
     * @example
     * UserType.withMethods({ surname: (user) => user.cast(StringType).split("#").getIndex(1) })
     */
    withMethods<M extends Record<string, (self: Column<this, "self", never, never>, ...args: never[]) => Expr>>(
      methods: M,
    ): CustomType<Name, Stored, V, Methods & M>;
  }
}

/** Keeps an alias's name, and so its long arguments, out of error messages. */
export type Shown<T> = T;

/** The types of some kinds. */
export interface OfKind<K extends Kind> extends SparkType {
  readonly "~kind": K;
}
/** The types of one shape. */
export interface OfShape<S> extends SparkType {
  readonly "~shape": S;
}
/** The types of number. */
export type Numeric = OfKind<NumberKind>;
/** The types of whole number. */
export type Whole = OfKind<WholeKind>;
/** The types of date and time. */
export type Temporal = OfKind<TimeKind>;
/** The types that can be sorted. */
export type Ordered = OfKind<Exclude<Kind, "map">>;
/** Types whose values can stand in a place of type `T`. */
export interface Like<T extends SparkType> extends SparkType {
  readonly "~shape": T["~shape"];
  readonly "~value": T["~value"];
}
/** `T`, nullable if there is a reason. */
export type NullableIf<T extends SparkType, N extends Nullness> = [N] extends [never] ? T : Nullable<T, N>;

/** What can be compared or combined with a column of type `T`. */
export type Operand<T extends SparkType> = Shown<T["~input"] | Peers<T>[T["~kind"]]>;
/** What each kind meets, besides plain values of its own type. */
export interface Peers<out T extends SparkType>
  extends
    Record<Exclude<NumberKind, "decimal">, Expr<Numeric>>,
    Record<TimeKind, Expr<Temporal>>,
    Record<Exclude<Kind, NumberKind | TimeKind>, Expr<OfShape<T["~shape"]>>> {
  decimal: number | bigint | Expr<Numeric>;
}
/** A plain value or a column that can stand in a place of type `T`. */
export type Fitting<T extends SparkType> = Shown<T["~input"] | Expr<Like<T>>>;
/** A string, plain or as a column. */
export type TextArg = string | Expr<OfKind<"string">>;
/** An int, plain or as a column. */
export type IntArg = number | Expr<OfKind<"byte" | "short" | "int">>;
/** A number of any type, plain or as a column. */
export type NumberArg = number | Expr<Numeric>;
/** A boolean, plain or as a column. */
export type BooleanArg = boolean | Expr<OfKind<"boolean">>;

/** A value that `lit` takes without a type. */
export type Plain = number | bigint | string | boolean | Date | Uint8Array;
/** Whether a number's text has ten characters or more, and so may not fit an int. */
export type IsLong<S, Seen extends 0[] = []> = Seen["length"] extends 10
  ? true
  : S extends `${string}${infer Rest}`
    ? IsLong<Rest, [...Seen, 0]>
    : false;
/** The type of a number literal. Where the value decides and the compiler cannot see it, the type is both. */
export type NumberLiteral<V extends number> = number extends V
  ? IntegerType | DoubleType
  : `${V}` extends `${bigint}`
    ? IntegerType | (IsLong<`${V}`> extends true ? DoubleType : never)
    : DoubleType;
/** The type of a column or of a plain value. */
export type TypeOf<V> = V extends Expr
  ? V["~type"]
  : V extends string
    ? StringType
    : V extends number
      ? NumberLiteral<V>
      : V extends bigint
        ? LongType
        : V extends boolean
          ? BooleanType
          : V extends Date
            ? TimestampType
            : BinaryType;
/** Why an argument may be null. */
export type NullOf<V> = V extends { readonly "~null": Nullness } ? V["~null"] : never;
/** The fields that an argument reads. */
export type ReadsOf<V> = V extends { readonly "~reads": string } ? V["~reads"] : never;
/** What a callback returns; anything else as it is. */
export type Returned<V> = V extends (...args: never) => infer Out ? Out : V;

/** A result of type `Out`, from a subject (`N`, `R`) and further arguments `V`. It is null when any of them is. */
export type Result<Out extends SparkType, N extends Nullness, R extends string, V = never> = Column<
  Out,
  N | NullOf<V>,
  never,
  R | ReadsOf<V>
>;
/** A boolean {@link Result}. */
export type Test<N extends Nullness, R extends string, V = never> = Shown<
  BooleanExpr<BooleanType, N | NullOf<V>, never, R | ReadsOf<V>>
>;
/** The variable of a lambda. */
export type LambdaVariable<T extends SparkType> = Declared<T, never, never, never>;
