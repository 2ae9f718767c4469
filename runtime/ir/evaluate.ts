import { unsupported } from "../errors/errors.js";
import type { Value } from "../values/value.js";
import type { Evaluator, LambdaValue } from "./definitions.js";
import type { Call, Expression, Lambda } from "./expression.js";

/** Expressions as JavaScript closures over one array of slots. */
export interface Program {
  /** What JavaScript cannot compute, such as columns and raw SQL. The caller puts each one's value in its slot. */
  readonly inputs: readonly { readonly expression: Expression; readonly slot: number }[];
  readonly evaluators: readonly Evaluator[];
}

export function compileProgram(expressions: readonly Expression[]): Program {
  const inputs: { expression: Expression; slot: number }[] = [];
  const slotOf = new Map<number | Expression, number>();
  let slotCount = 0;

  function compileLambda({ variables, args }: Lambda): Evaluator {
    const own = variables.map(({ id }) => {
      slotOf.set(id, slotCount);
      return slotCount++;
    });
    const body = compile(args[0]);
    return (slots) => {
      const apply: LambdaValue = (...values) => {
        for (let index = 0; index < own.length; index++) slots[own[index]] = values[index];
        return body(slots);
      };
      // Only the function that declared a lambda parameter receives this, and it expects one.
      return apply as unknown as Value;
    };
  }

  function compile(expression: Expression): Evaluator {
    if (expression.kind === "literal") return () => expression.value;
    if (expression.kind === "call") return compileCall(expression, expression.args.map(compile));
    if (expression.kind === "lambda") return compileLambda(expression);
    const key = "id" in expression && expression.id !== undefined ? expression.id : expression;
    if (!slotOf.has(key)) {
      if (usesAny(expression, slotOf)) throw unsupported("Raw SQL over a lambda's variable", "SQLite has no lambdas.");
      inputs.push({ expression, slot: slotCount });
      slotOf.set(key, slotCount++);
    }
    const slot = slotOf.get(key)!;
    return (slots) => slots[slot];
  }

  return { evaluators: expressions.map(compile), inputs };
}

function usesAny(expression: Expression, variables: ReadonlyMap<unknown, number>): boolean {
  return expression.kind === "variable"
    ? variables.has(expression.id)
    : expression.args.some((arg) => usesAny(arg, variables));
}

function compileCall(call: Call, args: readonly Evaluator[]): Evaluator {
  const { fn } = call;
  if (fn.lazy) return fn.lazy(args, call);
  const evaluate = (fn.compile?.(call) ?? fn.evaluate) as LambdaValue | undefined;
  if (!evaluate) throw unsupported(`${fn.name} outside Spark`, "only a cluster can compute it.");
  const { skipsAfterNull: decisive } = fn;
  if (decisive !== undefined) {
    return (slots) => {
      const known = decisive === "none" ? undefined : args[decisive](slots);
      if (known === null) return null;
      const values = args.map((arg, index) => (index === decisive ? known! : arg(slots)));
      return !fn.handlesNulls && values.includes(null) ? null : evaluate(...values);
    };
  }
  if (fn.handlesNulls) return (slots) => evaluate(...args.map((arg) => arg(slots)));
  const [first, second] = args;
  if (args.length === 1) {
    return (slots) => {
      const a = first(slots);
      return a === null ? null : evaluate(a);
    };
  }
  if (args.length === 2) {
    return (slots) => {
      const a = first(slots);
      const b = a === null ? null : second(slots);
      return b === null ? null : evaluate(a, b);
    };
  }
  return (slots) => {
    const values: Value[] = [];
    for (const arg of args) {
      const value = arg(slots);
      if (value === null) return null;
      values.push(value);
    }
    return evaluate(...values);
  };
}

/** The value of an expression that reads no row. */
export function evaluateConstant(expression: Expression): Value {
  return compileProgram([expression]).evaluators[0]([]);
}
