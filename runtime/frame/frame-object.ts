import type { Grouping } from "../analysis/aggregation.js";
import * as columnVerbs from "../analysis/column-verbs.js";
import * as groupVerbs from "../analysis/group-verbs.js";
import { called } from "../analysis/items.js";
import * as joinVerbs from "../analysis/join-verbs.js";
import * as rowVerbs from "../analysis/row-verbs.js";
import * as setVerbs from "../analysis/set-verbs.js";
import type { AsDeclared } from "../columns/column.js";
import { PLAN, planOf } from "../columns/core/subquery-expressions.js";
import { checkOptionNames } from "../errors/options.js";
import type { JoinKind, Plan } from "../ir/plan.js";
import { structOf } from "../types/data-type.js";
import { simpleString, treeString } from "../types/print.js";
import { sparkTypeOf } from "../types/type-object.js";
import type { SparkType } from "../types/typing.js";
import type { Row } from "../values/value.js";
import type { DataFrame } from "./data-frame.js";
import type { Engine } from "./engine.js";
import type { UnknownField } from "./fields.js";
import type { RunOptions, ShowOptions } from "./options.js";
import { checkDistinctNames, rowBuilder } from "./rows.js";
import { showString } from "./show.js";
import { frameWriter, type FrameWriter } from "./writer.js";

export const ENGINE = Symbol("engine");

const NO_OPTIONS: RunOptions = {};

function runOptions(verb: string, options: RunOptions | undefined): RunOptions {
  if (options !== undefined) checkOptionNames(verb, options, ["signal"]);
  return options ?? NO_OPTIONS;
}

class GroupedObject {
  constructor(
    private readonly frame: FrameObject,
    private readonly grouping: Grouping,
    private readonly pivoted?: groupVerbs.Pivot,
  ) {}

  agg(...items: unknown[]): FrameObject {
    return new FrameObject(this.frame[ENGINE], groupVerbs.agg(this.frame[PLAN], this.grouping, items, this.pivoted));
  }

  pivot(column: unknown, values: unknown): GroupedObject {
    return new GroupedObject(this.frame, this.grouping, groupVerbs.pivotOf(this.frame[PLAN], column, values));
  }
}

type Members = Record<Exclude<keyof DataFrame<UnknownField>, `~${string}`>, unknown>;

/** The object behind `DataFrame`: a plan, and the engine that will run it. */
export class FrameObject implements Members {
  readonly [ENGINE]: Engine;
  readonly [PLAN]: Plan;

  constructor(engine: Engine, plan: Plan) {
    this[ENGINE] = engine;
    this[PLAN] = plan;
  }

  private next(plan: Plan): FrameObject {
    return new FrameObject(this[ENGINE], plan);
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `[DataFrame ${simpleString(structOf(this[PLAN].output))}]`;
  }

  get schema(): SparkType {
    return sparkTypeOf(structOf(this[PLAN].output.map(({ name, type }) => ({ name, type }))));
  }

  get columns(): string[] {
    return this[PLAN].output.map(({ name }) => name);
  }

  get write(): FrameWriter {
    return frameWriter(this[ENGINE], this[PLAN]);
  }

  select(...items: unknown[]): FrameObject {
    return this.next(columnVerbs.select("select", this[PLAN], items));
  }

  withColumn(name: string, value: unknown): FrameObject {
    return this.next(columnVerbs.withColumns("withColumn", this[PLAN], [[name, value]]));
  }

  withColumns(columns: unknown): FrameObject {
    return this.next(
      columnVerbs.withColumns("withColumns", this[PLAN], Object.entries(called(columns, this[PLAN].output) as object)),
    );
  }

  withColumnRenamed(existing: unknown, name: string): FrameObject {
    return this.next(columnVerbs.withColumnRenamed(this[PLAN], existing, name));
  }

  drop(...columns: unknown[]): FrameObject {
    return this.next(columnVerbs.drop(this[PLAN], columns));
  }

  fillNulls(values: object): FrameObject {
    return this.next(columnVerbs.fillNulls(this[PLAN], values));
  }

  filter(condition: unknown): FrameObject {
    return this.next(rowVerbs.filter(this[PLAN], condition));
  }

  orderBy(...keys: unknown[]): FrameObject {
    return this.next(rowVerbs.orderBy(this[PLAN], keys));
  }

  limit(count: number): FrameObject {
    return this.next(rowVerbs.slice("limit", this[PLAN], count));
  }

  offset(count: number): FrameObject {
    return this.next(rowVerbs.slice("offset", this[PLAN], count));
  }

  distinct(): FrameObject {
    return this.next(rowVerbs.dropDuplicates("distinct", this[PLAN], []));
  }

  dropDuplicates(...columns: unknown[]): FrameObject {
    return this.next(rowVerbs.dropDuplicates("dropDuplicates", this[PLAN], columns));
  }

  dropNulls(...columns: unknown[]): FrameObject {
    return this.next(rowVerbs.dropNulls(this[PLAN], columns));
  }

  sample(fraction: number, seed?: number | bigint): FrameObject {
    return this.next(rowVerbs.sample(this[PLAN], fraction, seed));
  }

  groupBy(...keys: unknown[]): GroupedObject {
    return new GroupedObject(this, groupVerbs.groupingOf("groupBy", this[PLAN], keys));
  }

  rollup(...keys: unknown[]): GroupedObject {
    return new GroupedObject(this, groupVerbs.groupingOf("rollup", this[PLAN], keys));
  }

  cube(...keys: unknown[]): GroupedObject {
    return new GroupedObject(this, groupVerbs.groupingOf("cube", this[PLAN], keys));
  }

  agg(...items: unknown[]): FrameObject {
    return this.groupBy().agg(...items);
  }

  unpivot(columns: readonly unknown[], nameColumn: string, valueColumn: string): FrameObject {
    return this.next(groupVerbs.unpivot(this[PLAN], columns, nameColumn, valueColumn));
  }

  join(other: unknown, on: unknown, how: JoinKind = "inner"): FrameObject {
    return this.next(joinVerbs.join(this[PLAN], planOf(other), on, how));
  }

  joinUsing(other: unknown, names: string | readonly string[], how: JoinKind = "inner"): FrameObject {
    return this.next(joinVerbs.joinUsing(this[PLAN], planOf(other), names, how));
  }

  crossJoin(other: unknown): FrameObject {
    return this.next(joinVerbs.crossJoin(this[PLAN], planOf(other)));
  }

  union(other: unknown): FrameObject {
    return this.next(setVerbs.union(this[PLAN], planOf(other)));
  }

  unionByName(other: unknown, options: { allowMissingColumns?: boolean } = {}): FrameObject {
    checkOptionNames("unionByName", options, ["allowMissingColumns"]);
    return this.next(setVerbs.unionByName(this[PLAN], planOf(other), options.allowMissingColumns === true));
  }

  intersect(other: unknown): FrameObject {
    return this.next(setVerbs.compareSets("intersect", this[PLAN], planOf(other)));
  }

  intersectAll(other: unknown): FrameObject {
    return this.next(setVerbs.compareSets("intersectAll", this[PLAN], planOf(other)));
  }

  except(other: unknown): FrameObject {
    return this.next(setVerbs.compareSets("except", this[PLAN], planOf(other)));
  }

  exceptAll(other: unknown): FrameObject {
    return this.next(setVerbs.compareSets("exceptAll", this[PLAN], planOf(other)));
  }

  cache(): FrameObject {
    const plan = this[PLAN];
    return plan.kind === "cache" ? this : this.next({ kind: "cache", plan, output: plan.output });
  }

  transform<Out>(step: (frame: FrameObject) => Out): Out {
    return step(this);
  }

  // Not async: a second promise shows in the time of a keyed lookup.
  collect(options?: RunOptions): Promise<unknown[]> {
    try {
      checkDistinctNames("collect", this[PLAN].output);
      return this[ENGINE].collect(this[PLAN], "object", runOptions("collect", options));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  async collectCols(...items: unknown[]): Promise<unknown[]> {
    const plan = columnVerbs.select("collectCols", this[PLAN], items);
    return await this[ENGINE].collect(plan, plan.output.length === 1 ? "value" : "tuple", NO_OPTIONS);
  }

  async first(options?: RunOptions): Promise<unknown> {
    return (await this.limit(1).collect(options))[0];
  }

  async count(options?: RunOptions): Promise<number> {
    return Number(
      (await this[ENGINE].collect(rowVerbs.rowCount(this[PLAN]), "value", runOptions("count", options)))[0],
    );
  }

  async *stream(options?: RunOptions): AsyncIterable<unknown> {
    checkDistinctNames("stream", this[PLAN].output);
    const build = rowBuilder(this[PLAN].output, "object");
    for await (const batch of this[ENGINE].stream(this[PLAN], runOptions("stream", options))) {
      for (const row of batch) {
        options?.signal?.throwIfAborted();
        yield build(...(row as never[]));
      }
    }
  }

  async showString(options: ShowOptions = {}): Promise<string> {
    checkOptionNames("show", options, ["rows", "truncate"]);
    const { rows: wanted = 20, truncate = true } = options;
    const count = Math.max(0, Math.min(wanted, 2 ** 31 - 2));
    const batches: (readonly Row[])[] = [];
    for await (const batch of this[ENGINE].stream(this.limit(count + 1)[PLAN], NO_OPTIONS)) batches.push(batch);
    return showString(this[PLAN].output, batches.flat(), count, truncate === true ? 20 : Number(truncate));
  }

  async show(options?: ShowOptions): Promise<void> {
    console.log(await this.showString(options));
  }

  printSchema(): void {
    console.log(treeString(this[PLAN].output));
  }

  toSql(): string {
    return this[ENGINE].toSql(this[PLAN]);
  }

  async explain(): Promise<string> {
    return await this[ENGINE].explain(this[PLAN]);
  }
}

/** The frame that a public function returns. */
export function frameOf(engine: Engine, plan: Plan): AsDeclared {
  return new FrameObject(engine, plan) as AsDeclared;
}

/**
 * Asks Spark to send a small frame to every executor when it is joined. SQLite needs no such hint, and ignores it.
 *
 * @example
 * allOrders.join(broadcast(allUsers), orders.user_id.eq(users.id))
 */
export function broadcast<Frame extends { readonly "~fields": unknown }>(frame: Frame): Frame {
  const input = planOf(frame);
  return frameOf((frame as unknown as FrameObject)[ENGINE], { kind: "broadcast", input, output: input.output });
}
