// Raw SQL is spliced with literals and columns, and the server checks each piece alone before the query runs.
import { DoricError, DoricMultiError, problem, type Problem } from "../../../errors/errors.js";
import type { RawSql } from "../../../ir/expression.js";
import { deeplyNullable, sameStorage, type DataType } from "../../../types/data-type.js";
import { ddlOf, displayName } from "../../../types/print.js";
import { evolve } from "../../../values/evolve.js";
import { sparkLiteral } from "../../../values/spark-literal.js";
import type { Cluster } from "../cluster.js";
import { fieldsOf } from "../connect/schema.js";

const HOLE = "\0";
/** Spark's quoted texts and comments; the end of the piece closes one too. */
const QUOTED =
  /\br'[^']*'?|\br"[^"]*"?|'(?:[^'\\]|\\[^])*'?|"(?:[^"\\]|\\[^])*"?|`[^`]*`?|--(?:\\\n|[^\r\n])*|\/\*[^]*\*\//gi;

function spliced({ parts, site }: RawSql, args: readonly string[]): string {
  const refuse = (message: string): never => {
    throw new DoricMultiError("raw SQL", [problem("PARSE_SYNTAX_ERROR", message, site)]);
  };
  if (parts.some((part) => part.includes(HOLE))) refuse("SQL cannot hold a NUL character.");
  // There, a literal's own quotes would turn its text into code.
  if (
    parts
      .join(HOLE)
      .match(QUOTED)
      ?.some((quoted) => quoted.includes(HOLE))
  )
    refuse("A value cannot stand inside quotes or comments. It needs no quotes: write sql`name = ${value}`.");
  // The line break ends a comment that the text may end in.
  return `(${parts.map((part, index) => (index < args.length ? `${part} ${args[index]} ` : part)).join("")} \n)`;
}

export function rawSql(raw: RawSql, args: readonly string[]): string {
  const sql = spliced(raw, args);
  return raw.type.kind === "void" ? sql : `CAST(${sql} AS ${ddlOf(raw.type)})`;
}

/** Whether a cast to the declared type changes no value. */
function fits(actual: DataType, declared: DataType): boolean {
  if (sameStorage(actual, declared)) return true;
  if (actual.kind === "array" && declared.kind === "array") return fits(actual.element, declared.element);
  if (actual.kind === "map" && declared.kind === "map")
    return fits(actual.key, declared.key) && fits(actual.value, declared.value);
  return actual.kind !== "struct" && evolve(actual, deeplyNullable(declared)) !== undefined;
}

async function problemsOf(cluster: Cluster, raw: RawSql, signal: AbortSignal | undefined): Promise<Problem[]> {
  const { args, type, site } = raw;
  const columns = args.map((arg, index) => `${sparkLiteral(null, arg.type)} AS value_${index + 1}`);
  const standIns = args.map((arg, index) =>
    arg.kind === "literal" ? sparkLiteral(arg.value, arg.type) : `spliced.value_${index + 1}`,
  );
  // The condition refuses an aggregate, a window or a generator, which would change the rows of the whole query.
  const sql = spliced(raw, standIns);
  const from = `(SELECT ${columns.join(", ") || "1"}) AS spliced`;
  try {
    const [{ type: actual }] = fieldsOf(
      await cluster.schema(`SELECT ${sql} FROM ${from} WHERE ${sql} IS NULL`, signal),
    );
    if (fits(actual, type)) return [];
    const message = `The SQL was declared ${displayName(type)}, but gives ${displayName(actual)}.`;
    return [problem("DATATYPE_MISMATCH", message, site)];
  } catch (error) {
    if (!(error instanceof DoricError) || cluster.isFault(error)) throw error;
    return [{ message: error.message, errorClass: error.errorClass, site }];
  }
}

export async function checkRawSql(cluster: Cluster, pieces: Iterable<RawSql>, signal?: AbortSignal): Promise<void> {
  const problems = (await Promise.all([...pieces].map((raw) => problemsOf(cluster, raw, signal)))).flat();
  if (problems.length > 0) throw new DoricMultiError("raw SQL", problems);
}
