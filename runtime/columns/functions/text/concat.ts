import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { BINARY, STRING, withNullable, type DataType } from "../../../types/data-type.js";
import type { BinaryType, StringType } from "../../../types/spark-types.js";
import type { Value } from "../../../values/value.js";
import { call } from "../../call.js";
import { balanced } from "../../core/logic-functions.js";
import type { Expr, NullOf, OfKind, Result, ReadsOf, TextArg } from "../../kinds.js";
import * as p from "../../parameters.js";

/** Spark computes every part, even after a null one, so a later part can still fail. */
function joining<Part>(
  type: DataType,
  join: (parts: Part[]) => Value,
): Pick<ScalarFunction, "handlesNulls" | "returns" | "evaluate"> {
  return {
    handlesNulls: true,
    returns: ({ args }) => withNullable(type, p.anyNullable(args)),
    evaluate: (...parts: (Part | null)[]) => (parts.includes(null) ? null : join(parts as Part[])),
  };
}

const CONCAT = defineFunction({
  name: "concat",
  takes: [p.text],
  rest: p.text,
  ...joining<string>(STRING, (parts) => parts.join("")),
  infallible: true,
  spark: "concat",
  sqlite: (parts) => balanced("||", parts),
});

/**
 * The parts, one after another. Null if any is null; `concatWs` and `ds` skip nulls.
 *
 * @example
 * concat(users.name, " <", users.email, ">")
 * @spark concat
 */
export function concat<V extends readonly TextArg[]>(...parts: V): Result<StringType, never, never, V[number]> {
  return call(CONCAT, parts);
}

const CONCAT_WS = defineFunction({
  name: "concatWs",
  takes: [p.text],
  rest: p.text,
  handlesNulls: true,
  returns: ({ args }) => withNullable(STRING, args[0].type.nullable),
  infallible: true,
  spark: "concat_ws",
  evaluate: (separator: string | null, ...parts: (string | null)[]) =>
    separator === null ? null : parts.filter((part) => part !== null).join(separator),
});

/**
 * The parts that are not null, with a separator between them.
 *
 * @example
 * concatWs(", ", users.address.street, users.address.city)
 * @spark concat_ws
 */
export function concatWs<S extends TextArg, V extends readonly TextArg[]>(
  separator: S,
  ...parts: V
): Result<StringType, NullOf<S>, ReadsOf<S | V[number]>> {
  return call(CONCAT_WS, [separator, ...parts]);
}

/**
 * A template whose holes are string columns. A null part counts as empty.
 *
 * @example
 * ds`Dear ${users.name},`
 * @spark concat_ws
 */
export function ds<V extends readonly TextArg[]>(
  texts: TemplateStringsArray,
  ...parts: V
): Result<StringType, never, ReadsOf<V[number]>> {
  return call(CONCAT_WS, ["", texts[0], ...parts.flatMap((part, index) => [part, texts[index + 1]])]);
}

const CONCAT_BINARY = defineFunction({
  name: "concatBinary",
  takes: [p.bytes],
  rest: p.bytes,
  ...joining<Uint8Array>(BINARY, Buffer.concat),
  infallible: true,
  spark: "concat",
});

/**
 * The bytes of the parts, one after another. Null if any is null.
 * @spark concat
 */
export function concatBinary<V extends readonly (Uint8Array | Expr<OfKind<"binary" | "string">>)[]>(
  ...parts: V
): Result<BinaryType, never, never, V[number]> {
  return call(CONCAT_BINARY, parts);
}
