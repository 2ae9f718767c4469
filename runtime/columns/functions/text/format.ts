import { defineFunction } from "../../../ir/definitions.js";
import type { Expression } from "../../../ir/expression.js";
import { STRING, withNullable } from "../../../types/data-type.js";
import type { StringType } from "../../../types/spark-types.js";
import { javaFormatter } from "../../../values/java-format.js";
import { remembering } from "../../../values/remember.js";
import type { Value } from "../../../values/value.js";
import { call } from "../../call.js";
import type { Expr, NullOf, Plain, ReadsOf, Result, TextArg } from "../../kinds.js";
import * as p from "../../parameters.js";
import { readAs, suchAs } from "./arguments.js";

function formatterFor(args: readonly Expression[]): (pattern: string) => (values: readonly Value[]) => string {
  const types = args.slice(1).map((arg) => arg.type);
  return (pattern) => javaFormatter(pattern, types);
}

const FORMAT_STRING = defineFunction({
  name: "formatString",
  skipsAfterNull: 0,
  takes: [suchAs(p.text, "%s", "[%-8.3S]", "%b%%", "%,+08d", "%#x", "%(,.2f", "%e %<.3g")],
  rest: p.anything,
  prepare: (application) => readAs(0, formatterFor(application.args)).prepare(application),
  handlesNulls: true,
  returns: ({ args }) => withNullable(STRING, args[0].type.nullable),
  spark: "format_string",
  compile({ args }) {
    const formatter = remembering(formatterFor(args));
    return (pattern: string | null, ...values: Value[]) => (pattern === null ? null : formatter(pattern)(values));
  },
});

/**
 * Fills in Java's format specifiers, such as `%s`, `%05d` and `%.2f`. A null prints as "null". As in Spark, `%f` needs
 * a float or a double, and a date prints as its number of days.
 *
 * @example
 * formatString("%s has %d points", users.name, users.score)
 * @spark format_string
 */
export function formatString<P extends TextArg, V extends readonly (Expr | Plain)[]>(
  pattern: P,
  ...values: V
): Result<StringType, NullOf<P>, ReadsOf<P | V[number]>> {
  return call(FORMAT_STRING, [pattern, ...values]);
}

const INPUT_FILE_NAME = defineFunction({
  name: "inputFileName",
  takes: [],
  returns: STRING,
  volatile: true,
  spark: "input_file_name",
});

/**
 * The file that a cluster read the row from, or an empty string. SQLite refuses it.
 * @spark input_file_name
 */
export function inputFileName(): Result<StringType, never, never> {
  return call(INPUT_FILE_NAME, []);
}
