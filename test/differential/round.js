// One table of random rows on both engines, and the comparison of expressions over it.
import { col, IntegerType, when } from "doric-gen";
import { COLUMNS } from "./expressions.js";
import * as ir from "./internals.js";
import { brief, isRefusal, localOutcomeOf, outcomeOf, sayError, spell } from "./outcomes.js";
import { sameValue, toleranceOf, sameError } from "./tolerances.js";
import { frameWith, valueOf } from "./values.js";

const ROWS = 12;
const ROW = col("row", IntegerType);
const named = (expressions) => expressions.map((each, index) => ir.columnObject(each).as(`out${index}`));

/** Each gives a frame whose last columns are the expressions, in a fixed order of rows. */
export const SHAPES = {
  scalar: (frame, expressions) => frame.select(...named(expressions)),
  window: (frame, expressions) => frame.select(ROW, ...named(expressions)).orderBy("row"),
  grouped: (frame, expressions) =>
    frame
      .groupBy("group")
      .agg(...named(expressions))
      .orderBy("group"),
  whole: (frame, expressions) => frame.agg(...named(expressions)),
  empty: (frame, expressions) => frame.filter(ROW.lt(0)).agg(...named(expressions)),
};

const columnsIn = (expression) =>
  expression.kind === "reference" ? [expression.name] : expression.args.flatMap(columnsIn);
const isClosed = (expression) => expression.kind === "call" && !ir.has(expression, ir.Trait.variable);
const partsOf = (expression) => expression.args.flatMap((arg) => (isClosed(arg) ? [arg] : partsOf(arg)));

export class Round {
  constructor(random, sessions) {
    this.random = random;
    this.sessions = sessions;
    this.rows = Array.from({ length: ROWS }, (_, row) =>
      COLUMNS.map(({ type, among }, index) => (index === 0 ? row : valueOf(random, type, among))),
    );
    const frames = (session) => ({
      all: frameWith(session, COLUMNS, this.rows),
      each: this.rows.map((row) => frameWith(session, COLUMNS, [row])),
    });
    [this.local, this.remote] = [frames(sessions.local), frames(sessions.remote)];
  }

  /**
   * Runs an expression on SQLite, and says what is left to ask Spark: `shared`, which can go in a query with others,
   * and `alone`, which should fail. A scalar that fails on some rows is still compared on the others.
   */
  async prepare(shape, expression) {
    const whole = await localOutcomeOf(SHAPES[shape](this.local.all, [expression]));
    const last = ({ rows }) => rows.map((row) => row.at(-1));
    if (!whole.error) return { shared: { expression, sent: expression, values: last(whole) }, alone: [] };
    if (shape !== "scalar") return isRefusal(whole) ? { refused: true, alone: [] } : { alone: [undefined] };

    const outcomes = [];
    for (const frame of this.local.each) outcomes.push(await localOutcomeOf(SHAPES.scalar(frame, [expression])));
    const rows = [...outcomes.keys()];
    const failing = rows.filter((row) => outcomes[row].error && !isRefusal(outcomes[row]));
    const alone = [...new Map(failing.map((row) => [outcomes[row].error.errorClass, row])).values()];
    const passing = rows.filter((row) => !outcomes[row].error);
    if (passing.length === 0) return { refused: alone.length === 0, alone };
    const masked = when(ir.sparkTypeOf(expression.type)).caseW(ROW.isIn(passing), ir.columnObject(expression));
    const values = outcomes.map((outcome) => (outcome.error ? null : last(outcome)[0]));
    return { shared: { expression, sent: masked.otherwiseNull()[ir.EXPRESSION], values }, alone };
  }

  /** The expressions on which Spark disagrees. A query that fails is halved until the culprit stands alone. */
  async disagreements(shape, batch) {
    if (batch.length === 0) return [];
    const sent = batch.map((each) => each.sent);
    const { rows, error } = await outcomeOf(SHAPES[shape](this.remote.all, sent));
    if (error && batch.length === 1) return [batch[0].expression];
    if (error) {
      const halves = [batch.slice(0, batch.length >> 1), batch.slice(batch.length >> 1)];
      return [...(await this.disagreements(shape, halves[0])), ...(await this.disagreements(shape, halves[1]))];
    }
    const agrees = ({ expression, values }, index) =>
      rows.length === values.length &&
      rows.every((row, at) =>
        sameValue(values[at], row.at(index - batch.length), expression.type, toleranceOf(expression)),
      );
    return batch.filter((each, index) => !agrees(each, index)).map((each) => each.expression);
  }

  /** How the engines differ on one row, or on all; undefined if they agree. */
  async difference(shape, expression, row) {
    const frameIn = (frames) => SHAPES[shape](row === undefined ? frames.all : frames.each[row], [expression]);
    const local = await localOutcomeOf(frameIn(this.local));
    if (isRefusal(local)) return undefined;
    const remote = await outcomeOf(frameIn(this.remote));
    const [a, b] = [local, remote].map(({ rows }) => rows?.map((cells) => cells.at(-1)));
    const tolerance = toleranceOf(expression);
    const same = (value, at) => sameValue(value, b[at], expression.type, tolerance);
    if (a && b ? a.length === b.length && a.every(same) : sameError(local.error, remote.error, tolerance))
      return undefined;
    const say = (values, { error }) => (values ? brief(row === undefined ? values : values[0]) : sayError(error));
    return { shape, expression, row, local: say(a, local), remote: say(b, remote) };
  }

  /** The smallest part of a differing expression that still differs, on one row if it is a scalar. */
  async smallest(shape, expression, rows = shape === "scalar" ? this.rows.keys() : [undefined]) {
    let found;
    for (const row of rows) if ((found = await this.difference(shape, expression, row))) break;
    if (!found) return undefined;
    for (const part of partsOf(expression)) {
      const smaller = await this.smallest("scalar", part, shape === "scalar" ? [found.row] : undefined);
      if (smaller) return smaller;
    }
    return found;
  }

  report({ shape, expression, row, local, remote }) {
    const position = (name) => COLUMNS.findIndex((each) => each.name === name);
    const lines = [
      `${spell(expression)}: ${ir.simpleString(expression.type)}${shape === "scalar" ? "" : ` (${shape})`}`,
    ];
    if (row === undefined) {
      for (const name of new Set([...(shape === "grouped" ? ["group"] : []), ...columnsIn(expression)]))
        lines.push(`${name} = ${brief(this.rows.map((cells) => cells[position(name)]))}`);
    } else {
      const inline = ({ kind, name, type }) =>
        kind === "reference" ? ir.literal(this.rows[row][position(name)], type) : undefined;
      const closed = SHAPES.scalar(this.sessions.remote.range(1), [ir.rewrite(expression, inline)]);
      lines.push(closed.toSql().replace(/ AS r1 FROM range.*$/, ""));
    }
    return [...lines, `SQLite: ${local}`, `Spark:  ${remote}`].join("\n    ");
  }
}
