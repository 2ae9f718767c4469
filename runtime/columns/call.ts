// Turns a user's arguments into a checked call. A mistake becomes an invalid expression, which a verb reports later.
import { DoricError, preview, sparkError } from "../errors/errors.js";
import { captureSite } from "../errors/location.js";
import { parameterAt, type Parameter, type ScalarFunction, type Signature } from "../ir/definitions.js";
import { callOf, has, invalid, lambda, Trait, variable, type Expression } from "../ir/expression.js";
import type { DataType } from "../types/data-type.js";
import { displayName } from "../types/print.js";
import { column, columnObject, EXPRESSION, isCallback, isColumn, type AsDeclared, type Method } from "./column.js";
import { castTo } from "./core/cast-function.js";
import { literalBeside } from "./literals.js";

/** How deep calls may nest. Chains of `and`, `or` and `caseW` count as one level. */
export const MAX_DEPTH = 1000;
/** How many nodes an expression may have when every reuse of a column is written out. */
export const MAX_SIZE = 1_000_000;

/** Carries the mistakes of a lambda's body, or of a nested call, out of a `build`. */
class Mistaken extends Error {
  constructor(readonly expression: Expression) {
    super();
  }
}

/** Stops a `build` if an expression has a mistake in it. */
export function sound(expression: Expression): Expression {
  if (expression.kind === "invalid") throw new Mistaken(expression);
  return expression;
}

function columnsAmong(operands: readonly unknown[]): Expression[] {
  return operands.filter(isColumn).map((operand) => operand[EXPRESSION]);
}

/** Runs `make`, unless an operand has a mistake. A `DoricError` that it throws is kept, located at the user's call. */
export function build(operands: readonly unknown[], make: () => Expression): Expression {
  for (const operand of operands)
    if (isColumn(operand) && operand[EXPRESSION].kind === "invalid") return invalid([], columnsAmong(operands));
  try {
    const made = make();
    if (made.depth <= MAX_DEPTH && made.size <= MAX_SIZE) return made;
    const excess = made.depth > MAX_DEPTH ? `nests more than ${MAX_DEPTH} deep` : `has more than ${MAX_SIZE} parts`;
    return invalid([{ message: `This expression ${excess}. Name parts of it with withColumn.`, site: captureSite() }]);
  } catch (error) {
    if (error instanceof Mistaken) return invalid([], [...columnsAmong(operands), error.expression]);
    // A verb inside a lambda has already located its own errors.
    if (!(error instanceof DoricError) || error.name !== "DoricError") throw error;
    return invalid(
      [{ message: error.message, errorClass: error.errorClass, site: captureSite() }],
      columnsAmong(operands),
    );
  }
}

/** A column's expression, or a plain value as a literal beside this type. Use it inside `build`. */
export function operandOf(operand: unknown, beside?: DataType): Expression {
  return isColumn(operand) ? sound(operand[EXPRESSION]) : literalBeside(operand, beside);
}

export function typeMismatch(message: string): DoricError {
  return sparkError("DATATYPE_MISMATCH", message);
}

function checked(name: string, parameter: Parameter, arg: Expression, index: number): Expression {
  if (arg.type.kind !== "void" && !parameter.accepts(arg.type)) {
    const subject = parameter.variables ? "The result of the function given to" : `Operand ${index + 1} of`;
    throw typeMismatch(`${subject} ${name} must be ${parameter.description}, but is ${displayName(arg.type)}.`);
  }
  if (parameter.constant && arg.kind !== "literal") {
    throw sparkError("DATATYPE_MISMATCH.NON_FOLDABLE_INPUT", `Operand ${index + 1} of ${name} must be a plain value.`);
  }
  return parameter.castTo ? castTo(arg, parameter.castTo) : arg;
}

/** Checks operands against a signature, and brings them to the types that the function computes in. */
export function argumentsOf<Options>(
  fn: Signature<Options>,
  given: readonly unknown[],
  options: Options,
): readonly Expression[] {
  const required = fn.takes.length - (fn.optional ?? 0);
  let count = given.length;
  while (count > required && count <= fn.takes.length && given[count - 1] === undefined) count--;
  if (count < required || (count > fn.takes.length && !fn.rest)) {
    const wanted = count < required ? `at least ${required}` : `at most ${fn.takes.length}`;
    throw sparkError("WRONG_NUM_ARGS", `${fn.name} takes ${wanted} operands, counting its subject, but got ${count}.`);
  }
  const columns = given.map((operand) => (isColumn(operand) ? operand[EXPRESSION] : undefined));
  const args: Expression[] = [];
  for (let index = 0; index < count; index++) {
    const parameter = parameterAt(fn, index)!;
    const variables = parameter.variables?.(args).map(variable);
    let operand = given[index];
    if (variables) {
      if (!isCallback(operand)) throw typeMismatch(`${fn.name} needs a function, but got ${preview(operand)}.`);
      operand = operand(...variables.map((each) => columnObject(each)));
    }
    const beside = isColumn(operand) ? undefined : (parameter.plainType?.(columns, operand) ?? parameter.castTo);
    const arg = checked(fn.name, parameter, operandOf(operand, beside), index);
    args.push(variables ? lambda(variables, arg) : arg);
  }
  const prepared = fn.prepare ? fn.prepare({ args, options }) : args;
  for (const arg of prepared) {
    if (has(arg, Trait.generator)) {
      throw sparkError(
        "UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS",
        `A generator such as explode cannot be an operand of ${fn.name}: select it first.`,
      );
    }
  }
  return prepared;
}

/** Calls a function on columns, plain values and callbacks. */
export function call<Options = undefined>(
  fn: ScalarFunction<Options>,
  operands: readonly unknown[],
  options?: Options,
): AsDeclared {
  return column(build(operands, () => callOf(fn, argumentsOf(fn, operands, options as Options), options)));
}

/** Calls a function on expressions, as `call` would on their columns. It throws a mistake. */
export function apply<Options = undefined>(
  fn: ScalarFunction<Options>,
  args: readonly Expression[],
  options?: Options,
): Expression {
  return callOf(
    fn,
    argumentsOf(
      fn,
      args.map((arg) => columnObject(arg)),
      options as Options,
    ),
    options,
  );
}

/** The method that calls a function with its subject first. */
export function method(fn: ScalarFunction): Method {
  return (...operands: unknown[]) => call(fn, operands);
}
