// Writes expressions: natively where SQLite is exact, and otherwise as one JavaScript function for the whole subtree.
import { deserialize, serialize } from "node:v8";
import { isWideDecimal } from "../../../columns/core/comparison-functions.js";
import { DoricError, unsupported } from "../../../errors/errors.js";
import { compileProgram, evaluateConstant } from "../../../ir/evaluate.js";
import { has, isConstant, Trait, type Call, type Expression } from "../../../ir/expression.js";
import type { Scope } from "../../../sql/writer.js";
import { containsType, type DataType } from "../../../types/data-type.js";
import { WHOLE_MAX, type Value, type ValueFunction } from "../../../values/value.js";
import { fromSql, toSql, type SqlValue } from "../forms/stored.js";
import type { Bindings } from "./bindings.js";
import type { Programs } from "./user-functions.js";

/** An operand of up to this many nodes may be written more than once. The bound keeps SQL linear in size. */
const REPEATABLE_SIZE = 8;
/** SQLite nests expressions 1,000 deep, and one native form takes several levels. */
const DEEPEST_NATIVE = 60;
/** SQLite passes a function at most 1,000 arguments, so more travel in packs. */
const MOST_ARGUMENTS = 900;
const LARGEST_RUN = 40;
const HOLE = /\uE000(\w+)\uE000/g;
const hole = (name: string | number): string => `\uE000${name}\uE000`;

/** Comparing collated text needs ICU's rules, which SQLite lacks. */
export function refuseCollated(what: string, type: DataType): void {
  containsType(type, (each) => {
    if (each.kind !== "string" || !each.collation) return false;
    throw unsupported(
      `${what} on text with the collation ${each.collation}`,
      "SQLite has no such collation. Cast it to StringType first.",
    );
  });
}

function checkCollations(expression: Expression): void {
  if (expression.kind === "call" && !expression.fn.ignoresCollation) {
    for (const arg of expression.args) refuseCollated(expression.fn.name, arg.type);
  }
  expression.args.forEach(checkCollations);
}

function isRepeatable(expression: Expression): boolean {
  // SQLite computes such a subquery once, and only if a row reaches it.
  const isFixed = expression.kind === "subquery" && expression.args.length === 0 && expression.nesting === 1;
  if (isFixed) return !has(expression, Trait.volatile);
  return expression.size <= REPEATABLE_SIZE && !has(expression, Trait.volatile | Trait.opaque);
}

/** Spark skips an operand once an earlier one is null, and with it the error that it would raise. */
function mightSkipFailure({ fn, args }: Call): boolean {
  if (fn.handlesNulls && fn.skipsAfterNull === undefined) return false;
  const firstNullable = args.findIndex((arg) => arg.type.nullable);
  return firstNullable >= 0 && args.some((arg, index) => index > firstNullable && has(arg, Trait.fallible));
}

/** A tree of plain SQLite arithmetic. */
interface Run {
  readonly sql: string;
  /** Conditions that say a part has left the range of its type. */
  readonly overflows: readonly string[];
  /** The operands that are no arithmetic. */
  readonly leaves: readonly string[];
}

export class ScalarWriter {
  constructor(
    readonly bindings: Bindings,
    readonly programs: Programs,
    /** Writes what only the enclosing query knows: aggregates, subqueries, raw SQL. */
    private readonly other: (expression: Expression, scope: Scope) => string,
  ) {}

  bind(value: Value, type: DataType): string {
    return this.bindings.bind(toSql(type)(value));
  }

  write(expression: Expression, scope: Scope): string {
    checkCollations(expression);
    return this.node(expression, scope);
  }

  /** SQL that calls a function of internal values. */
  call(inputs: readonly (readonly [sql: string, type: DataType])[], type: DataType, compute: ValueFunction): string {
    const [readers, write] = [inputs.map(([, each]) => fromSql(each)), toSql(type)];
    const program = (cells: SqlValue[]): SqlValue =>
      write(compute(...(cells.map((cell, index) => readers[index](cell)) as never[])));
    return this.programs.scalar(
      program,
      inputs.map(([sql]) => sql),
    );
  }

  /** The SQL of the inputs that expressions need, and a function from those cells to the slots that they read. */
  program(
    expressions: readonly Expression[],
    scope: Scope,
  ): { args: string[]; load(cells: SqlValue[]): Value[]; evaluators: ReturnType<typeof compileProgram>["evaluators"] } {
    expressions.forEach(checkCollations);
    const { inputs, evaluators } = compileProgram(expressions);
    const readers = inputs.map(({ expression }) => fromSql(expression.type));
    const slots: Value[] = [];
    const load = (cells: SqlValue[]): Value[] => {
      for (let index = 0; index < readers.length; index++) slots[inputs[index].slot] = readers[index](cells[index]);
      return slots;
    };
    const args = inputs.map(({ expression }) => this.node(expression, scope));
    if (args.length <= MOST_ARGUMENTS) return { args, load, evaluators };
    const packs = Array.from({ length: Math.ceil(args.length / MOST_ARGUMENTS) }, (_, index) =>
      this.programs.scalar(serialize, args.slice(index * MOST_ARGUMENTS, (index + 1) * MOST_ARGUMENTS)),
    );
    return { args: packs, load: (cells) => load(cells.flatMap((pack) => deserialize(pack as Uint8Array))), evaluators };
  }

  /** Whole-number or decimal arithmetic without its check: a value that has passed 64 bits comes out as a REAL. */
  unchecked(expression: Expression, scope: Scope): string {
    const run =
      expression.kind === "call" && expression.type.kind !== "double" ? this.run(expression, scope) : undefined;
    return run && run.overflows.length === 0 ? run.sql : this.write(expression, scope);
  }

  private node(expression: Expression, scope: Scope): string {
    if (expression.kind === "attribute") return scope(expression.id);
    if (expression.kind === "literal") return this.bindings.bind(toSql(expression.type)(expression.value), expression);
    if (expression.kind !== "call") return this.other(expression, scope);
    if (isConstant(expression)) return this.constant(expression, scope);
    const native =
      expression.depth > DEEPEST_NATIVE
        ? undefined
        : (this.native(expression, scope) ?? this.arithmetic(expression, scope));
    return native ?? this.inJavaScript(expression, scope);
  }

  private constant(call: Call, scope: Scope): string {
    try {
      return this.bind(evaluateConstant(call), call.type);
    } catch (error) {
      if (!(error instanceof DoricError)) throw error;
      // It may be in a branch that no row takes.
      return this.inJavaScript(call, scope);
    }
  }

  private inJavaScript(call: Call, scope: Scope): string {
    const {
      args,
      load,
      evaluators: [evaluate],
    } = this.program([call], scope);
    const write = toSql(call.type);
    return this.programs.scalar((cells) => write(evaluate(load(cells))), args);
  }

  /** The form is written around holes first, which shows how often it uses each operand. */
  private native(call: Call, scope: Scope): string | undefined {
    const { fn, args } = call;
    if (!fn.sqlite || mightSkipFailure(call)) return undefined;
    const form = fn.sqlite(
      args.map((_, index) => hole(index)),
      call,
      { fallback: hole("js"), bind: (value, type) => this.bind(value, type) },
    );
    if (form === undefined) return undefined;
    const pieces = form.split(HOLE);
    const fallsBack = form.includes(hole("js"));
    const seen = new Set<string>();
    for (let index = 1; index < pieces.length; index += 2) {
      const name = pieces[index];
      if (name !== "js" && (fallsBack || seen.has(name)) && !isRepeatable(args[Number(name)])) return undefined;
      seen.add(name);
    }
    const filled = new Map(
      [...seen].map((name) => [
        name,
        name === "js" ? this.inJavaScript(call, scope) : this.node(args[Number(name)], scope),
      ]),
    );
    return pieces.map((piece, index) => (index % 2 === 0 ? piece : filled.get(piece))).join("");
  }

  private run(root: Call, scope: Scope): Run | undefined {
    if (root.size > LARGEST_RUN || has(root, Trait.volatile | Trait.opaque)) return undefined;
    const isDouble = root.type.kind === "double";
    const overflows: string[] = [];
    const leaves: string[] = [];
    const formOf = (node: Expression): string | undefined =>
      node.kind === "call" && (node.type.kind === "double") === isDouble && !isConstant(node)
        ? node.fn.sqliteUnchecked?.(
            node.args.map((_, index) => hole(index)),
            node,
          )
        : undefined;
    // An operand that can fail is left to JavaScript, which knows when Spark would skip it.
    const fits = (node: Expression): boolean =>
      formOf(node) === undefined
        ? isRepeatable(node) && (!has(node, Trait.fallible) || node.kind === "aggregate")
        : node.args.every(fits);
    const write = (node: Expression): string => {
      const form = formOf(node);
      if (form === undefined) {
        const sql = this.node(node, scope);
        if (node.kind !== "literal" || Number.isNaN(node.value)) leaves.push(sql);
        return sql;
      }
      const operands = node.args.map(write);
      const sql = form.replace(HOLE, (_, index: string) => operands[Number(index)]);
      const { kind } = node.type;
      if (kind === "byte" || kind === "short" || kind === "int")
        overflows.push(`${sql} NOT BETWEEN ${-WHOLE_MAX[kind] - 1} AND ${WHOLE_MAX[kind]}`);
      return sql;
    };
    return formOf(root) !== undefined && fits(root) ? { sql: write(root), overflows, leaves } : undefined;
  }

  /** One check for a whole run. Where it fails, JavaScript computes the wide value or raises Spark's error. */
  private arithmetic(call: Call, scope: Scope): string | undefined {
    const run = this.run(call, scope);
    if (!run) return undefined;
    const { type } = call;
    if (type.kind === "double") {
      // NaN is text, which sorts above every number; and SQLite gives NULL where arithmetic gives NaN.
      const numbers = run.leaves.map((leaf) => `${leaf} < ''`).join(" AND ") || "1";
      return `coalesce(CASE WHEN ${numbers} THEN ${run.sql} END, ${this.inJavaScript(call, scope)})`;
    }
    const mayTurnReal =
      type.kind === "long" || isWideDecimal(type) || (type.kind === "decimal" && has(call, Trait.fallible));
    const checks = mayTurnReal ? [...run.overflows, `typeof(${run.sql}) = 'real'`] : run.overflows;
    return checks.length === 0
      ? run.sql
      : `CASE WHEN ${checks.join(" OR ")} THEN ${this.inJavaScript(call, scope)} ELSE ${run.sql} END`;
  }
}
