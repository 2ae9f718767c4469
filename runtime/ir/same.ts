import { isDeepStrictEqual } from "node:util";
import { sameStorage } from "../types/data-type.js";
import { has, Trait, type Expression } from "./expression.js";

/** Whether two resolved expressions always have the same value. It may miss a pair, but never mistakes one. */
export function sameExpression(a: Expression, b: Expression, renamed = new Map<number, number>()): boolean {
  if (a === b) return true;
  if (a.size !== b.size || a.args.length !== b.args.length || has(a, Trait.volatile)) return false;
  return sameNode(a, b, renamed) && a.args.every((arg, index) => sameExpression(arg, b.args[index], renamed));
}

function sameNode(a: Expression, b: Expression, renamed: Map<number, number>): boolean {
  switch (a.kind) {
    case "literal":
      return b.kind === a.kind && sameStorage(a.type, b.type) && isDeepStrictEqual(a.value, b.value);
    case "attribute":
    case "outer":
      return b.kind === a.kind && a.id === b.id;
    case "variable":
      return b.kind === a.kind && (renamed.get(a.id) ?? a.id) === b.id;
    case "lambda":
      if (b.kind !== a.kind || a.variables.length !== b.variables.length) return false;
      a.variables.forEach(({ id }, index) => renamed.set(id, b.variables[index].id));
      return true;
    case "call":
      return b.kind === a.kind && a.fn === b.fn && isDeepStrictEqual(a.options, b.options);
    case "aggregate":
      return (
        b.kind === a.kind &&
        a.fn === b.fn &&
        isDeepStrictEqual([a.options, a.arity, a.filtered, a.window], [b.options, b.arity, b.filtered, b.window])
      );
    default:
      return false;
  }
}
