import { defineFunction, type ScalarFunction } from "../../ir/definitions.js";
import { constantOf, has, literal, Trait, type Expression } from "../../ir/expression.js";
import { BOOLEAN, decimalOf, isNested, isWhole, withNullable, type DataType } from "../../types/data-type.js";
import { comparatorOf, hasSignedZero, identityOf } from "../../values/compare.js";
import { digitCount, fitsPrecision, powerOfTen } from "../../values/decimal.js";
import type { Value } from "../../values/value.js";
import * as p from "../parameters.js";

/** The digits that always fit a 64-bit integer. */
export const NARROW_PRECISION = 18;

/** Whether SQLite may hold a value of this type as text, because it is too long for an integer. */
export function isWideDecimal(type: DataType): boolean {
  return type.kind === "decimal" && type.precision > NARROW_PRECISION;
}

/** Whether SQLite's `=` on the stored form is Spark's equality. */
export function equatesNatively(type: DataType): boolean {
  return !isNested(type) || !hasSignedZero(type);
}

/** Whether SQLite's `<` on the stored form is Spark's order. */
export function sortsNatively(type: DataType): boolean {
  return !isNested(type) && !isWideDecimal(type);
}

/** Beside a decimal, a whole-number literal counts only its own digits. */
export function withOwnDigits(args: readonly Expression[]): readonly Expression[] {
  if (!args.some((arg) => arg.type.kind === "decimal")) return args;
  return args.map((arg) => {
    if (arg.kind !== "literal" || arg.value === null || !isWhole(arg.type) || arg.type.kind === "byte") return arg;
    const unscaled = BigInt(arg.value as number | bigint);
    return literal(unscaled, decimalOf(digitCount(unscaled), 0));
  });
}

const operand = p.peer(p.ordered);

function comparison(name: string, operator: string, holds: (order: number) => boolean): ScalarFunction {
  return defineFunction({
    name,
    takes: [operand, operand],
    prepare: ({ args }) => p.unified(name, withOwnDigits(args)),
    returns: BOOLEAN,
    infallible: true,
    spark: ([a, b]) => `(${a} ${operator} ${b})`,
    compile({ args }) {
      const compare = comparatorOf(args[0].type);
      return (a: Value, b: Value) => holds(compare(a, b));
    },
    sqlite([a, b], { args }, { fallback }) {
      const { type } = args[0];
      const equality = holds(-1) === holds(1);
      if (equality ? equatesNatively(type) : sortsNatively(type)) return `(${a} ${operator} ${b})`;
      if (!isWideDecimal(type)) return undefined;
      // Adding zero turns long digits into a float, which is near enough beside a narrow number.
      const near = `${a} + 0 ${operator} ${b} + 0`;
      const isNarrow = (value: Value | undefined): boolean =>
        typeof value === "bigint" && fitsPrecision(value, NARROW_PRECISION);
      if (args.map(constantOf).some(isNarrow)) return `(${near})`;
      const [tested, limit] = [has(args[0], Trait.opaque) ? b : a, powerOfTen(NARROW_PRECISION)];
      return `CASE WHEN ${tested} NOT BETWEEN -${limit} AND ${limit} THEN ${fallback} ELSE ${near} END`;
    },
  });
}

export const EQ = comparison("eq", "=", (order) => order === 0);
export const NEQ = comparison("neq", "<>", (order) => order !== 0);
export const LT = comparison("lt", "<", (order) => order < 0);
export const LTE = comparison("lte", "<=", (order) => order <= 0);
export const GT = comparison("gt", ">", (order) => order > 0);
export const GTE = comparison("gte", ">=", (order) => order >= 0);

export const EQ_NULL_SAFE = defineFunction({
  name: "eqNullSafe",
  takes: [operand, operand],
  prepare: ({ args }) => p.unified("eqNullSafe", withOwnDigits(args)),
  returns: BOOLEAN,
  handlesNulls: true,
  infallible: true,
  spark: ([a, b]) => `(${a} <=> ${b})`,
  evaluate: (a: Value, b: Value) => identityOf(a) === identityOf(b) || Object.is(a, b),
  sqlite: ([a, b], { args }) => (equatesNatively(args[0].type) ? `(${a} IS ${b})` : undefined),
});

function nullTest(name: string, words: string, whenNull: boolean): ScalarFunction {
  const sql = ([value]: readonly string[]): string => `(${value} ${words})`;
  return defineFunction({
    name,
    takes: [p.anything],
    returns: BOOLEAN,
    handlesNulls: true,
    infallible: true,
    ignoresCollation: true,
    spark: sql,
    evaluate: (value: Value) => (value === null) === whenNull,
    sqlite: sql,
  });
}

export const IS_NULL = nullTest("isNull", "IS NULL", true);
export const IS_NOT_NULL = nullTest("isNotNull", "IS NOT NULL", false);

/** Past this many values, a JavaScript set is quicker than preparing a list, and takes no SQL variables. */
const LONGEST_SQL_LIST = 1000;

export const IS_IN = defineFunction({
  name: "isIn",
  takes: [p.ordered],
  rest: operand,
  prepare: ({ args }) => p.unified("isIn", args),
  returns: ({ args }) => withNullable(BOOLEAN, args.length > 1 && p.anyNullable(args)),
  handlesNulls: true,
  infallible: true,
  spark(sql, { args }) {
    if (sql.length === 1) return "false";
    // Spark reads `struct IN (...)` as a list of columns, and its set of doubles tells -0.0 from 0.0.
    const needsEquals = args[0].type.kind === "struct" || (sql.length > 11 && hasSignedZero(args[0].type));
    if (needsEquals) return `exists(array(${sql.slice(1).join(", ")}), item -> item = ${sql[0]})`;
    return `(${sql[0]} IN (${sql.slice(1).join(", ")}))`;
  },
  lazy(evaluators, { args }) {
    if (args.length === 1) return () => false;
    const constants = new Set(args.slice(1).flatMap((arg) => (arg.kind === "literal" ? [identityOf(arg.value)] : [])));
    const others = evaluators.filter((_, index) => index > 0 && args[index].kind !== "literal");
    const compare = comparatorOf(args[0].type);
    return (slots) => {
      const value = evaluators[0](slots);
      if (value === null) return null;
      if (constants.has(identityOf(value))) return true;
      let unknown = constants.has(null);
      for (const other of others) {
        const candidate = other(slots);
        if (compare(value, candidate) === 0) return true;
        unknown ||= candidate === null;
      }
      return unknown ? null : false;
    };
  },
  sqlite(sql, { args }) {
    const simple = args.length <= LONGEST_SQL_LIST && args.every((arg, index) => index === 0 || arg.args.length === 0);
    return simple && equatesNatively(args[0].type) ? `(${sql[0]} IN (${sql.slice(1).join(", ")}))` : undefined;
  },
});
