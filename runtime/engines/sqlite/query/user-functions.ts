// How a query's JavaScript reaches SQLite. Functions are registered once for each slot number, and look up the running
// query's closure for that slot, so equal queries have equal SQL and share a prepared statement.
import type Database from "better-sqlite3";
import type { Accumulator } from "../../../ir/definitions.js";
import type { Value } from "../../../values/value.js";
import type { SqlValue } from "../forms/stored.js";

export type ScalarProgram = (cells: SqlValue[]) => SqlValue;

export interface AggregateProgram {
  start(): Accumulator;
  /** The arguments for `add`, from the cells that SQLite passes. */
  read(cells: SqlValue[]): Value[];
  /** The same without arrays, where the one argument is a column. */
  readonly readColumn: ((cell: SqlValue) => Value) | undefined;
  write(result: Value): SqlValue;
}

/** The closures of one query, by slot. */
export class Programs {
  readonly scalars: ScalarProgram[] = [];
  readonly aggregates: AggregateProgram[] = [];

  /** SQL that calls a closure. */
  scalar(program: ScalarProgram, args: readonly string[]): string {
    return `doric_scalar_${this.scalars.push(program) - 1}(${args.join(", ")})`;
  }

  aggregate(program: AggregateProgram, args: readonly string[], windowed: boolean): string {
    return `doric_${windowed ? "window" : "aggregate"}_${this.aggregates.push(program) - 1}(${args.join(", ")})`;
  }
}

/** The rows of a window's frame. Once one leaves, the rest are added afresh, as Spark does, so no error builds up. */
class Frame {
  private rows: Value[][] = [];
  private first = 0;
  private added = 0;
  private accumulator: Accumulator | undefined;
  private value: SqlValue | undefined;

  constructor(private readonly program: AggregateProgram) {}

  enter(cells: SqlValue[]): void {
    this.rows.push(this.program.read(cells));
    this.value = undefined;
  }

  leave(): void {
    if (++this.first > this.rows.length / 2) [this.rows, this.first] = [this.rows.slice(this.first), 0];
    this.accumulator = this.value = undefined;
  }

  result(): SqlValue {
    if (this.value !== undefined) return this.value;
    if (!this.accumulator) [this.accumulator, this.added] = [this.program.start(), this.first];
    while (this.added < this.rows.length) this.accumulator.add(...(this.rows[this.added++] as never[]));
    return (this.value = this.program.write(this.accumulator.result()));
  }
}

const CALLING = { varargs: true, safeIntegers: true, directOnly: true };

export class UserFunctions {
  private running = new Programs();
  private scalarSlots = 0;
  private aggregateSlots = 0;
  /** Set while `gather` runs, when a user's codec may ask for another query. That one has to wait. */
  gathering = false;
  private rows: unknown[] = [];
  private build: (...cells: SqlValue[]) => unknown = () => {};

  constructor(private readonly db: Database.Database) {
    const step = (_: unknown, ...cells: SqlValue[]): void => void this.rows.push(this.build(...cells));
    db.aggregate("doric_rows", { ...CALLING, safeIntegers: false, step: step as never });
    db.aggregate("doric_long_rows", { ...CALLING, step: step as never });
  }

  /** Runs a query that is wrapped in `doric_rows` or `doric_long_rows`, and gives what `build` makes of each row. */
  gather(
    build: (...cells: SqlValue[]) => unknown,
    statement: { get(...values: SqlValue[]): unknown },
    values: readonly SqlValue[],
  ): unknown[] {
    const { rows } = this;
    [this.build, this.gathering] = [build, true];
    try {
      statement.get(...values);
      return rows;
    } finally {
      [this.rows, this.gathering] = [[], false];
    }
  }

  /** Makes these the closures that SQL calls from now on. */
  use(programs: Programs): void {
    this.running = programs;
    while (this.scalarSlots < programs.scalars.length) this.addScalar(this.scalarSlots++);
    while (this.aggregateSlots < programs.aggregates.length) this.addAggregate(this.aggregateSlots++);
  }

  private addScalar(slot: number): void {
    this.db.function(`doric_scalar_${slot}`, CALLING, (...cells) => this.running.scalars[slot](cells as SqlValue[]));
  }

  private addAggregate(slot: number): void {
    const program = (): AggregateProgram => this.running.aggregates[slot];
    const add = (group: Accumulator, ...cells: SqlValue[]): void => {
      const { read, readColumn } = this.running.aggregates[slot];
      if (readColumn) group.add(readColumn(cells[0]) as never);
      else group.add(...(read(cells) as never[]));
    };
    this.db.aggregate<Accumulator>(`doric_aggregate_${slot}`, {
      ...CALLING,
      start: () => program().start(),
      step: add as never,
      result: (group) => program().write(group.result()),
    });
    this.db.aggregate<Frame>(`doric_window_${slot}`, {
      ...CALLING,
      start: () => new Frame(program()),
      step: ((frame: Frame, ...cells: SqlValue[]) => frame.enter(cells)) as never,
      inverse: ((frame: Frame) => frame.leave()) as never,
      result: (frame) => frame.result(),
    });
  }
}
