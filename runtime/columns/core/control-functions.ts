import { defineFunction } from "../../ir/definitions.js";
import type { Expression } from "../../ir/expression.js";
import { withNullable, type DataType } from "../../types/data-type.js";
import * as p from "../parameters.js";

const isBranch = (index: number, all: readonly unknown[]): boolean => index % 2 === 1 || index === all.length - 1;

function caseSql(sql: readonly string[]): string {
  if (sql.length === 1) return sql[0];
  const words = sql.map(
    (part, index) => `${index % 2 === 1 ? "THEN" : isBranch(index, sql) ? "ELSE" : "WHEN"} ${part}`,
  );
  return `CASE ${words.join(" ")} END`;
}

/** Takes condition, value, condition, value, ..., fallback; the values already have one storage type. */
export const CASE = defineFunction<DataType | undefined>({
  name: "when",
  takes: [p.boolean, p.peer(p.anything), p.peer(p.anything)],
  prepare: ({ args: [condition, ...branches] }) => [condition, ...p.unified("iff", branches)],
  handlesNulls: true,
  infallible: true,
  ignoresCollation: true,
  returns({ args, options: declared }) {
    // A branch that raises an error gives no value, so it gives no null either.
    const raises = (arg: Expression): boolean =>
      arg.kind === "call" && (arg.fn.name === "raiseError" || (arg.fn.name === "cast" && raises(arg.args[0])));
    const branches = args.filter((_, index) => isBranch(index, args));
    const types = branches.map((arg) => (raises(arg) ? withNullable(arg.type, false) : arg.type));
    return p.commonTypeOf("when", declared ? [declared, ...types] : types);
  },
  spark: caseSql,
  lazy: (args) => (slots) => {
    let index = 0;
    while (index < args.length - 1 && args[index](slots) !== true) index += 2;
    return args[Math.min(index + 1, args.length - 1)](slots);
  },
  sqlite: caseSql,
});

/** SQLite takes 1,000 arguments to a function. */
const MOST_SQL_ARGUMENTS = 500;

export const COALESCE = defineFunction({
  name: "coalesce",
  takes: [p.peer(p.anything)],
  rest: p.peer(p.anything),
  prepare: ({ args }) => p.unified("coalesce", args),
  handlesNulls: true,
  infallible: true,
  ignoresCollation: true,
  returns({ args }) {
    const types = args.map((arg) => arg.type);
    return withNullable(
      p.commonTypeOf("coalesce", types),
      types.every((type) => type.nullable),
    );
  },
  spark: "coalesce",
  lazy: (args) => (slots) => {
    for (const arg of args) {
      const value = arg(slots);
      if (value !== null) return value;
    }
    return null;
  },
  sqlite: (sql) =>
    sql.length === 1 ? sql[0] : sql.length <= MOST_SQL_ARGUMENTS ? `coalesce(${sql.join(", ")})` : undefined,
});
