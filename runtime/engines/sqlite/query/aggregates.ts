import { unsupported } from "../../../errors/errors.js";
import type { SqliteAggregateTools } from "../../../ir/definitions.js";
import { aggregateParts, type AggregateCall, type Expression } from "../../../ir/expression.js";
import type { Scope } from "../../../sql/writer.js";
import type { Value } from "../../../values/value.js";
import { Retry } from "../failures.js";
import { fromSql, toSql, type SqlValue } from "../forms/stored.js";
import { refuseCollated, type ScalarWriter } from "./scalars.js";

/** The aggregates that never compare their values. */
const MOVES_VALUES = new Set(["count", "first", "last", "collectList", "lag", "lead", "nthValue"]);

function askForRetry(): never {
  throw new Retry();
}

/** The SQL of an aggregate or window function. `clauses` is its FILTER and OVER. */
export function aggregateSql(
  call: AggregateCall,
  clauses: string,
  scalars: ScalarWriter,
  scope: Scope,
  optimistic: boolean,
): string {
  const { fn, args, options, over } = aggregateParts(call);
  const application = { args, options, type: call.type };
  if (!MOVES_VALUES.has(fn.name)) for (const arg of args) refuseCollated(fn.name, arg.type);

  if (fn.sqlite) {
    const operand = (arg: Expression): string => (arg.kind === "lambda" ? "NULL" : scalars.write(arg, scope));
    let retry: string | undefined;
    const unchecked = {
      unchecked: (expression: Expression) => scalars.unchecked(expression, scope),
      // SQLite computes a repeated aggregate once, unless it has a window or a JavaScript function in it.
      whole: (sql: string): string =>
        over || sql.includes("doric_")
          ? scalars.programs.scalar(([cell]) => (typeof cell === "number" ? askForRetry() : cell), [sql])
          : `CASE WHEN typeof(${sql}) = 'real' THEN ${unchecked.retry} ELSE ${sql} END`,
      get retry(): string {
        return (retry ??= scalars.programs.scalar(askForRetry, []));
      },
    };
    const tools: SqliteAggregateTools = {
      aggregate: (sql) => sql + clauses,
      windowed: over !== undefined,
      optimistic: optimistic ? unchecked : undefined,
      finish: (inputs, combine) => scalars.call(inputs, call.type, combine),
    };
    const native = fn.sqlite(args.map(operand), application, tools);
    if (native !== undefined) return native;
  }

  if (!fn.accumulator) throw unsupported(`${fn.name} on SQLite`, "only a cluster can compute it.");
  const perRow = args.slice(0, fn.perRow);
  const { args: inputs, load, evaluators } = scalars.program(perRow, scope);
  const read = (cells: SqlValue[]): Value[] => {
    const slots = load(cells);
    return evaluators.map((evaluate) => evaluate(slots));
  };
  const start = fn.accumulator(application, over !== undefined);
  const readColumn = perRow.length === 1 && perRow[0].kind === "attribute" ? fromSql(perRow[0].type) : undefined;
  return (
    scalars.programs.aggregate({ start, read, readColumn, write: toSql(call.type) }, inputs, over !== undefined) +
    clauses
  );
}
