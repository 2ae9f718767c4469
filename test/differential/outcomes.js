// What an engine makes of a frame, and how to say it.
import { inspect, isDeepStrictEqual } from "node:util";
import * as ir from "./internals.js";

/** `{ rows }` of internal values, or `{ error }`. The Spark engine itself fails if a result has another type. */
export async function outcomeOf(frame) {
  const rows = [];
  try {
    for await (const batch of frame[ir.ENGINE].stream(frame[ir.PLAN], {})) rows.push(...batch);
    return { rows };
  } catch (error) {
    // Without a server, nothing can be compared.
    if (/^(?:FAILED_CONNECTION|INVALID_HANDLE)/.test(error.errorClass)) throw error;
    return { error };
  }
}

/** On SQLite, `collect` has shortcuts of its own, and a value may also contradict its type. */
export async function localOutcomeOf(frame) {
  const outcome = await outcomeOf(frame);
  if (outcome.error) return outcome;
  const { output } = frame[ir.PLAN];
  const fault = (message) => ({ error: { errorClass: "FAULT", message } });
  const checkers = output.map(({ type }) => ir.checkerOf(type));
  try {
    for (const row of outcome.rows) checkers.forEach((check, index) => check(row[index]));
  } catch (error) {
    return fault(`A value contradicts its type: ${error.message}`);
  }
  const attempt = async (work) => await work().catch((error) => error.errorClass);
  const build = ir.rowBuilder(output, "tuple");
  const streamed = await attempt(async () => outcome.rows.map((row) => build(...row)));
  const collected = await attempt(() => frame[ir.ENGINE].collect(frame[ir.PLAN], "tuple", {}));
  return isDeepStrictEqual(streamed, collected)
    ? outcome
    : fault(`collect gives ${brief(collected)}, stream ${brief(streamed)}`);
}

/** A refusal by name is no answer, and so no wrong one. */
export const isRefusal = ({ error }) => /^UNSUPPORTED_FEATURE/.test(error?.errorClass);

export function brief(value) {
  return inspect(value, { depth: 6, breakLength: Infinity, compact: true, maxStringLength: 200, maxArrayLength: 40 });
}

export function sayError({ errorClass, message }) {
  return `${errorClass ?? "an error with no class"}: ${message.split("\n").slice(0, 2).join(" ").slice(0, 240)}`;
}

/** An expression in the names of its functions. */
export function spell(expression) {
  const { kind, type, args, fn, options } = expression;
  if (kind === "literal") return ir.sparkLiteral(expression.value, type);
  if (kind === "reference") return expression.name;
  if (kind === "variable") return `v${expression.id}`;
  if (kind === "lambda") return `(${expression.variables.map(spell).join(", ")}) => ${spell(args[0])}`;
  if (fn.name === "cast")
    return `${options.lenient ? "tryCast" : "cast"}(${spell(args[0])}, ${ir.simpleString(options.to)})`;
  const { args: own, over } = kind === "aggregate" ? ir.aggregateParts(expression) : { args };
  const call = `${fn.name}(${[...own.map(spell), ...(options === undefined ? [] : [brief(options)])].join(", ")})`;
  if (!over) return call;
  const keys = over.orderBy.map(
    (key) => `${spell(key.expression)} ${key.descending ? "desc" : "asc"} nulls ${key.nullsFirst ? "first" : "last"}`,
  );
  const frame = over.frame ? ` ${over.frame.unit} ${over.frame.from?.value} to ${over.frame.to?.value}` : "";
  return `${call} over (partition ${over.partitionBy.map(spell).join(", ")} order ${keys.join(", ")}${frame})`;
}
