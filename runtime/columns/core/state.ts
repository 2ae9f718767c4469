// The state of a fold, in `aggregate` and in `customAgg`.
import { callOf, lambda, type Expression, type Lambda } from "../../ir/expression.js";
import { childTypes, type DataType } from "../../types/data-type.js";
import { displayName } from "../../types/print.js";
import { commonType } from "../../types/widening.js";
import { typeMismatch } from "../call.js";
import { castTo } from "./cast-function.js";
import { STRUCT } from "./nested-functions.js";

/** Whether two types differ at most in nullability and in the digits of decimals. */
function sameKinds(a: DataType, b: DataType): boolean {
  const others = childTypes(b);
  return a.kind === b.kind && childTypes(a).every((child, index) => sameKinds(child, others[index]));
}

/** Casts a struct field by field, so that each field's formula stays in view. */
function castState(body: Expression, state: DataType): Expression {
  if (body.kind !== "call" || body.fn !== STRUCT || state.kind !== "struct") return castTo(body, state);
  const fields = body.args.map((field, index) => castState(field, state.fields[index].type));
  return callOf(body.fn, fields, body.options);
}

/** A step whose result has the type of the state. `name` says which step it is. */
export function givingState(name: string, step: Lambda, state: DataType): Lambda {
  const common = commonType(step.type, state);
  if (common && sameKinds(common, state)) return lambda(step.variables, castState(step.args[0], state));
  throw typeMismatch(
    `The ${name} must give the type of zero, ${displayName(state)}, but gives ${displayName(step.type)}.`,
  );
}
