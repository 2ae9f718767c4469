// Builds aggregate and window calls, and gives them `over`.
import { preview, sparkError } from "../errors/errors.js";
import { captureSite } from "../errors/location.js";
import type { AggregateFunction } from "../ir/definitions.js";
import { aggregateOf, aggregateParts, has, literal, Trait } from "../ir/expression.js";
import type { AggregateCall, Expression, Literal, SortOrder, WindowFrame } from "../ir/expression.js";
import { INT, isNumeric, isOrdered, LONG, withNullable } from "../types/data-type.js";
import { displayName } from "../types/print.js";
import type { Nullness, SparkType } from "../types/typing.js";
import { argumentsOf, build, operandOf, typeMismatch } from "./call.js";
import { column, columnObject, isColumn, type AsDeclared } from "./column.js";
import type { AnyFields } from "./core/references.js";
import { orderOf, type SortKey } from "./core/sort-keys.js";
import type { Column, Expr, Ordered, ReadsOf } from "./kinds.js";
import { literalOf } from "./literals.js";

/** Which rows a window function sees. */
export interface WindowOptions<Partition = readonly unknown[], Order = readonly unknown[]> {
  /** Rows that agree in these columns form one window. */
  readonly partitionBy?: Partition;
  /** The order within a window. With it, the default frame ends at the current row's ties. */
  readonly orderBy?: Order;
  /** The frame, in rows from the current one. `-Infinity` and `Infinity` are unbounded. */
  readonly rows?: readonly [from: number, to: number];
  /** The frame, in values of the one sort key from the current one; in days for a date. */
  readonly range?: readonly [from: number, to: number];
}

/** A function that can be computed over a window of rows. */
export interface Windowed<T extends SparkType, N extends Nullness, R extends string> {
  /**
   * Computes this for each row, over the rows around it.
   *
   * @example
   * sum(orders.quantity).over({ partitionBy: [orders.user_id], orderBy: [orders.placed], rows: [-Infinity, 0] })
   * @spark OVER
   */
  over<
    const P extends readonly Expr<Ordered>[] = [],
    const O extends readonly (Expr<Ordered> | SortKey<string>)[] = [],
  >(
    window: WindowOptions<P, O>,
  ): Column<T, N, never, R | ReadsOf<P[number] | O[number]>>;
}

/** An aggregate renames what it reads, which is all that `agg` and `filter` need to tell. */
export type Aggregated<R extends string> = 0 extends 1 & R ? AnyFields : `aggregate of ${R}`;
/** An aggregate: a column for `agg`, or for a window with `over`. */
export type Aggregate<T extends SparkType, N extends Nullness, R extends string> = Column<T, N, never, Aggregated<R>> &
  Windowed<T, N, R>;

function keyOf(operand: unknown): Expression {
  if (!isColumn(operand))
    throw typeMismatch(`A window is partitioned and ordered by columns, but got ${preview(operand)}.`);
  const key = operandOf(operand);
  if (!isOrdered(key.type))
    throw typeMismatch(`A window cannot be partitioned or ordered by ${displayName(key.type)}.`);
  return key;
}

function frameOf({ rows, range }: WindowOptions, orderBy: readonly SortOrder[]): WindowFrame | undefined {
  const bounds = rows ?? range;
  if (!bounds) return undefined;
  const [from, to] = bounds;
  if (
    (rows && range) ||
    typeof from !== "number" ||
    typeof to !== "number" ||
    !(from <= to) ||
    from === Infinity ||
    to === -Infinity
  ) {
    const message = `A window takes either rows or range, as [from, to] with from <= to, but got ${preview(bounds)}.`;
    throw sparkError("DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON", message);
  }
  const offset = (bound: number): Literal | null => {
    if (!Number.isFinite(bound)) return null;
    if (range && orderBy.length === 0)
      throw sparkError("DATATYPE_MISMATCH.RANGE_FRAME_WITHOUT_ORDER", "A range needs an orderBy.");
    if (rows || bound === 0) return literal(literalOf(bound, INT).value, INT);
    const type = withNullable(orderBy[0].expression.type, false);
    if (orderBy.length > 1 || type.codec || !(isNumeric(type) || type.kind === "date")) {
      throw sparkError(
        "DATATYPE_MISMATCH.RANGE_FRAME_INVALID_TYPE",
        "A range with offsets needs one sort key, a number or a date.",
      );
    }
    if (type.kind === "decimal") return literalOf(String(bound), type);
    return literalOf(bound, type.kind === "date" ? INT : type.kind === "long" ? LONG : type);
  };
  return { unit: rows ? "rows" : "range", from: offset(from), to: offset(to) };
}

function over(call: AggregateCall, window: WindowOptions = {}): Expression {
  const { partitionBy = [], orderBy = [], rows, range, ...unknown } = window;
  const { fn } = call;
  const orders = [orderBy].flat().map(orderOf);
  const partitions = [partitionBy].flat();
  return build([columnObject(call), ...partitions, ...orders.map(({ target }) => target)], () => {
    const [option] = Object.keys(unknown);
    if (option) throw typeMismatch(`A window takes partitionBy, orderBy, rows and range, but not ${option}.`);
    if (fn.groupOnly) throw sparkError("UNSUPPORTED_EXPR_FOR_WINDOW", `${fn.name} cannot be computed over a window.`);
    if (fn.windowOnly && orders.length === 0) {
      throw sparkError("WINDOW_FUNCTION_FRAME_NOT_ORDERED", `${fn.name} needs a window with an orderBy.`);
    }
    if (fn.ranking && (rows || range)) {
      throw sparkError("WINDOW_FUNCTION_AND_FRAME_MISMATCH", `${fn.name} takes a window without rows or range.`);
    }
    const keys = orders.map(({ target, ...direction }) => ({ ...direction, expression: keyOf(target) }));
    const spec = { partitionBy: partitions.map(keyOf), orderBy: keys, frame: frameOf(window, keys) };
    return aggregateOf({ ...aggregateParts(call), over: spec });
  });
}

/** Calls an aggregate or window function on columns, plain values and callbacks. */
export function aggregate<Options = undefined>(
  fn: AggregateFunction<Options>,
  operands: readonly unknown[],
  options?: Options,
): AsDeclared {
  const made = build(operands, () => {
    const args = argumentsOf(fn, operands, options as Options);
    if (args.some((arg) => arg.kind === "lambda" && has(arg, Trait.input))) {
      throw sparkError("UNSUPPORTED_FEATURE", `The functions given to ${fn.name} may use only their own parameters.`);
    }
    return aggregateOf({ fn, options, args, site: captureSite() });
  });
  if (made.kind !== "aggregate") return column(made);
  return Object.defineProperty(column(made), "over", { value: (window: WindowOptions) => column(over(made, window)) });
}
