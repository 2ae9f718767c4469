import { basename } from "node:path";
import { sparkError } from "../../../errors/errors.js";
import { captureSite, locationOf } from "../../../errors/location.js";
import { defineFunction } from "../../../ir/definitions.js";
import { VOID } from "../../../types/data-type.js";
import type { NullType } from "../../../types/spark-types.js";
import { sparkString } from "../../../values/spark-literal.js";
import type { Value } from "../../../values/value.js";
import { call } from "../../call.js";
import { defineMethods } from "../../column.js";
import type { AnyExpr, ReadsOf, TextArg } from "../../kinds.js";
import * as p from "../../parameters.js";

/** A column that fails the query wherever it is evaluated. It fits any branch of `when`. */
export interface Raised<out R extends string> extends AnyExpr<NullType, null, never, R> {
  readonly "~raises": true;
}

declare module "../../kinds.js" {
  interface BooleanExpr<T, N, Name, R> {
    /**
     * Null where this is true. On false and on null it fails the query, with the message and the caller's line.
     * @spark assert_true
     */
    assertTrue<V extends TextArg = never>(message?: V): Result<NullType, null, R, V>;
  }

  interface StringExpr<T, N, Name, R> {
    /**
     * Fails the query with this message and the caller's line.
     * @spark raise_error
     */
    raiseError(): Raised<R>;
  }
}

/** The line that ends a message. Both functions take it as their option. */
function callerLine(): string {
  const { file, line } = locationOf(captureSite());
  return `\n  located at (${basename(file)}:${line})`;
}

function raise(message: Value, place: string): never {
  throw sparkError("USER_RAISED_EXCEPTION", `${message}${place}`);
}

function sparkMessage(message: string, place: string): string {
  return `concat(coalesce(${message}, 'null'), ${sparkString(place)})`;
}

const shared = { returns: VOID, handlesNulls: true, ignoresCollation: true, exampleOptions: [""] };

const RAISE_ERROR = defineFunction<string>({
  ...shared,
  name: "raiseError",
  takes: [p.text],
  spark: ([message], { options }) => `raise_error(${sparkMessage(message, options)})`,
  compile:
    ({ options }) =>
    (message: Value) =>
      raise(message, options),
});

const ASSERT_TRUE = defineFunction<string>({
  ...shared,
  name: "assertTrue",
  takes: [p.boolean, p.text],
  spark: ([condition, message], { options }) => `assert_true(${condition}, ${sparkMessage(message, options)})`,
  lazy:
    ([condition, message], { options }) =>
    (slots) =>
      condition(slots) === true ? null : raise(message(slots), options),
});

/**
 * Fails the query with a message and the caller's line, for the rows that reach it.
 *
 * @example
 * when(IntegerType).caseW(users.score.lt(0), raiseError("negative score")).otherwise(users.score)
 * @spark raise_error
 */
export function raiseError<V extends TextArg>(message: V): Raised<ReadsOf<V>> {
  return call(RAISE_ERROR, [message], callerLine());
}

defineMethods("boolean", {
  assertTrue: (self, message: unknown = "An assertion is not true") => call(ASSERT_TRUE, [self, message], callerLine()),
});
defineMethods("string", { raiseError: (self) => call(RAISE_ERROR, [self], callerLine()) });
