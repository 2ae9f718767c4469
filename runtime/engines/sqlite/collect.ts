import { rowBuilder, type RowBuilder, type RowForm } from "../../frame/rows.js";
import type { Attribute, Plan } from "../../ir/plan.js";
import type { Connection } from "./connection.js";
import { cellDecoder, isLong, type SqlValue } from "./forms/stored.js";
import type { Compiled, Compose } from "./runner.js";

/** SQLite passes a function at most 1,000 arguments. */
const WIDEST_SINK = 1000;
const CACHED_BUILDERS = 256;

const typeIds = new WeakMap<object, number>();
const buildersByShape = new Map<string, RowBuilder>();
let typeCount = 0;
let last: { output: readonly Attribute[]; form: RowForm; builder: RowBuilder } | undefined;

function shapeKey(output: readonly Attribute[], form: RowForm): string {
  let key: string = form;
  for (const { name, type } of output) {
    if (!typeIds.has(type)) typeIds.set(type, ++typeCount);
    const simple = !type.codec && Object.keys(type).length === 2;
    key += `,${simple ? `${type.kind}${type.nullable}` : typeIds.get(type)},${name.length}:${name}`;
  }
  return key;
}

function builderFor(output: readonly Attribute[], form: RowForm): RowBuilder {
  if (last?.output === output && last.form === form) return last.builder;
  const key = shapeKey(output, form);
  let builder = buildersByShape.get(key);
  if (!builder) {
    if (buildersByShape.size >= CACHED_BUILDERS) buildersByShape.clear();
    buildersByShape.set(
      key,
      (builder = rowBuilder(
        output,
        form,
        output.map(({ type }) => cellDecoder(type)),
      )),
    );
  }
  last = { output, form, builder };
  return builder;
}

/** How to get a plan's rows as users' values. */
export interface Collector {
  readonly compose: Compose;
  run(compiled: Compiled): unknown[];
}

/** The query feeds an aggregate that builds each row, which is several times quicker than stepping through a result. */
export function collector(connection: Connection, plan: Plan, form: RowForm): Collector {
  const { output } = plan;
  const build = builderFor(output, form) as (...cells: SqlValue[]) => unknown;
  const { functions } = connection;
  const needsBigints = output.some(({ type }) => isLong(type));
  if (output.length > WIDEST_SINK) {
    return {
      compose: (writer) => writer.query(plan),
      run: ({ text, values }) => {
        const statement = connection.db.prepare<SqlValue[], SqlValue[]>(text).raw().safeIntegers(needsBigints);
        return Array.from(statement.iterate(...values), (cells) => build(...cells));
      },
    };
  }
  const sink = needsBigints ? "doric_long_rows" : "doric_rows";
  return {
    compose: (writer) =>
      `SELECT ${sink}(${output.map((_, index) => writer.resultName(index)).join(", ")}) FROM (${writer.query(plan)})`,
    run: ({ text, values }) => functions.gather(build, connection.prepare(text, "value"), values),
  };
}
