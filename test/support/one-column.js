// Macros that apply a function to one column of values.
import test from "ava";
import { nullable, parseType } from "doric-gen";
import { frameOf, onSpark } from "./session.js";

/** `type` is DDL or a Spark type. */
export async function applied(type, values, build) {
  const shape = { x: nullable(typeof type === "string" ? parseType(type) : type) };
  return frameOf(shape, ...values.map((value) => [value])).collectCols((c) => build(c.x));
}

/** Each pair is an input and its result. */
export const gives = test.macro(async (t, type, build, pairs) => {
  const inputs = pairs.map(([input]) => input);
  t.deepEqual(
    await applied(type, inputs, build),
    pairs.map(([, result]) => result),
  );
});

export const fails = test.macro(async (t, type, build, input, errorClass) => {
  const error = await t.throwsAsync(applied(type, [input], build));
  t.is(error.errorClass.split(".")[0], errorClass);
});

/** Spark gives `result`. SQLite refuses, with a message that names the cause. */
export const onlySparkGives = test.macro(async (t, type, build, [input, result], message) => {
  const results = applied(type, [input], build);
  if (onSpark) t.deepEqual(await results, [result]);
  else t.is((await t.throwsAsync(results, { message })).errorClass, "UNSUPPORTED_FEATURE");
});
