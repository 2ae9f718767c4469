// What a function says about itself. Engines read these, so adding a function touches no engine.
import type { DataType } from "../types/data-type.js";
import type { Value, ValueFunction } from "../values/value.js";
import type { Expression } from "./expression.js";

/** What one argument of a function may be. */
export interface Parameter {
  /** Completes "must be ...". */
  readonly description: string;
  accepts(type: DataType): boolean;
  /** The argument is cast to this, and a plain value is read as this. */
  readonly castTo?: DataType;
  /** The type of a plain value, given the arguments that are columns. Without it, a plain value is read as `lit` does. */
  plainType?(columns: readonly (Expression | undefined)[], value: unknown): DataType | undefined;
  /** The argument must be a literal. */
  readonly constant?: boolean;
  /** Makes the argument a lambda, whose variables have these types. `accepts` and the rest then apply to its body. */
  variables?(earlier: readonly Expression[]): readonly DataType[];
  /** Plain values that mean something here, such as patterns, for the differential test to draw on. */
  readonly examples?: readonly unknown[];
}

/** One use of a function. */
export interface Application<Options = undefined> {
  readonly args: readonly Expression[];
  /** What is not a column, such as the target of a cast. */
  readonly options: Options;
}

export interface TypedApplication<Options = undefined> extends Application<Options> {
  readonly type: DataType;
}

/** The part that scalar and aggregate functions share. */
export interface Signature<Options = undefined> {
  /** As users call it. */
  readonly name: string;
  readonly takes: readonly Parameter[];
  /** How many of the last parameters may be left out. */
  readonly optional?: number;
  /** Any number of further arguments. */
  readonly rest?: Parameter;
  /** Brings the arguments to the types that the function computes in. Throws a `DoricError` to refuse them. */
  prepare?(application: Application<Options>): readonly Expression[];
  /** The result type. It runs again when an outer join makes an argument nullable, and may refuse as `prepare` does. */
  readonly returns: DataType | { rule(application: Application<Options>): DataType }["rule"];
  /** A Spark function's name, or the SQL around the arguments' SQL. Put an operator in parentheses. */
  readonly spark: string | { sql(args: readonly string[], application: TypedApplication<Options>): string }["sql"];
  /** Options for the differential test to draw on. */
  readonly exampleOptions?: readonly Options[];
}

/** The values of a row's inputs and of lambda variables, by slot. */
export type Slots = Value[];
export type Evaluator = (slots: Slots) => Value;
/** What an evaluator gets for a lambda argument. */
export type LambdaValue = (...values: Value[]) => Value;

/** What a native SQLite form may use. */
export interface SqliteTools {
  /** SQL that computes the same call with the JavaScript evaluator. */
  readonly fallback: string;
  /** SQL for a bound value. */
  bind(value: Value, type: DataType): string;
}

/**
 * A function of one row. Give one of `evaluate`, `compile` and `lazy`.
 * Lambdas, constant folding and whatever SQLite lacks all run through it.
 */
export interface ScalarFunction<Options = undefined> extends Signature<Options> {
  /**
   * By default, a null argument gives null without evaluating the rest, and the result is nullable if an argument is or
   * `returns` says so. With this set, the evaluator sees nulls and `returns` alone decides.
   */
  readonly handlesNulls?: boolean;
  /**
   * For a function that Spark evaluates in another order, which shows when one argument is null and another fails:
   * the one argument that goes first and whose null skips the others, or "none" if all are always evaluated.
   */
  readonly skipsAfterNull?: number | "none";
  /** Whether it cannot raise an error. That lets SQLite run it in any order. */
  readonly infallible?: boolean | { test(application: TypedApplication<Options>): boolean }["test"];
  /** Its value may differ between calls with the same arguments. */
  readonly volatile?: boolean;
  /** It only moves values, so a string's collation makes no difference to it. */
  readonly ignoresCollation?: boolean;
  readonly evaluate?: ValueFunction;
  /** `evaluate` for a function that looks at types or constants first. It runs once for each query. */
  compile?(application: TypedApplication<Options>): ValueFunction;
  /** For a function that decides which arguments are evaluated, and in what order. It sees nulls. */
  lazy?(args: readonly Evaluator[], application: TypedApplication<Options>): Evaluator;
  /**
   * SQL on the forms in `docs/storage.md` that gives exactly the evaluator's answer, or undefined where there is none.
   * Put an operator in parentheses. An argument may be used twice: the engine checks that this is safe.
   */
  sqlite?(args: readonly string[], application: TypedApplication<Options>, tools: SqliteTools): string | undefined;
  /**
   * Plain SQLite arithmetic that is right unless integers overflow or doubles meet NaN or a zero divisor.
   * The engine checks a whole run of these at once.
   */
  sqliteUnchecked?(args: readonly string[], application: TypedApplication<Options>): string | undefined;
}

/** Folds the rows of one group. `result` may be called between rows, and must not change the state. */
export interface Accumulator {
  readonly add: ValueFunction<void>;
  result(): Value;
}

/** What a native SQLite form of an aggregate may use. */
export interface SqliteAggregateTools {
  /** Adds the call's FILTER and OVER clauses to an aggregate's SQL. */
  aggregate(sql: string): string;
  readonly windowed: boolean;
  /** Set while the query can be run again without it. SQLite's own "integer overflow" asks for that second run. */
  readonly optimistic:
    | {
        /** The SQL of an argument, or of an expression over the arguments, without overflow checks. */
        unchecked(expression: Expression): string;
        /** Gives a whole number as it is, and asks for the second run if it has turned real. */
        whole(sql: string): string;
        /** SQL that asks for the second run. */
        readonly retry: string;
      }
    | undefined;
  /** SQL for a JavaScript function of other SQL values. Its result has the call's type. */
  finish(inputs: readonly (readonly [sql: string, type: DataType])[], combine: ValueFunction): string;
}

/** A function of many rows. `returns` alone decides whether it is nullable. */
export interface AggregateFunction<Options = undefined> extends Signature<Options> {
  /** It needs `over` with an `orderBy`, and takes no frame. */
  readonly ranking?: boolean;
  /** It needs `over`. */
  readonly windowOnly?: boolean;
  /** It cannot be used with `over`. */
  readonly groupOnly?: boolean;
  /** Its result depends on the order of the rows. */
  readonly orderSensitive?: boolean;
  /** Runs once for each query, and gives what starts each group. `add` gets the arguments of each row, nulls too. */
  accumulator?(application: TypedApplication<Options>, windowed: boolean): () => Accumulator;
  /** How many of the first arguments `add` gets, where the others are the same for every row. */
  readonly perRow?: number;
  /** The whole SQL of a call whose FILTER and OVER clauses do not go last; `clauses` is their text. */
  sparkWithClauses?(args: readonly string[], application: TypedApplication<Options>, clauses: string): string;
  sqlite?(
    args: readonly string[],
    application: TypedApplication<Options>,
    tools: SqliteAggregateTools,
  ): string | undefined;
}

/** Every function that has been defined, for the differential test. */
export const catalogue = { scalars: [] as ScalarFunction<unknown>[], aggregates: [] as AggregateFunction<unknown>[] };

export function defineFunction<Options = undefined>(definition: ScalarFunction<Options>): ScalarFunction<Options> {
  catalogue.scalars.push(definition);
  return definition;
}

export function defineAggregate<Options = undefined>(
  definition: AggregateFunction<Options>,
): AggregateFunction<Options> {
  catalogue.aggregates.push(definition);
  return definition;
}

export function parameterAt(signature: Signature<unknown>, index: number): Parameter | undefined {
  return signature.takes[index] ?? signature.rest;
}
