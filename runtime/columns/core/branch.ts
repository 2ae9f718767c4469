import type { Expression } from "../../ir/expression.js";
import { castCannotFail } from "../../types/cast-rules.js";
import { sameStorage, withNullable } from "../../types/data-type.js";
import { displayName } from "../../types/print.js";
import { dataTypeOf } from "../../types/type-object.js";
import type { SparkType } from "../../types/typing.js";
import { commonType } from "../../types/widening.js";
import { build, typeMismatch } from "../call.js";
import { EXPRESSION, isColumn } from "../column.js";
import type { Expr, Fitting, NullOf, OfKind } from "../kinds.js";
import { literalOf } from "../literals.js";
import { castTo } from "./cast-function.js";

/** The value of a branch: one of type `T`, or an error to raise. */
export type Branch<T extends SparkType> = Fitting<T> | Expr<OfKind<"void">>;
/** Why a branch may be null. One that raises an error is not. */
export type BranchNull<V> = V extends { readonly "~raises": true } ? never : NullOf<V>;

/** The result of one case, in the type that was declared for them all. */
export function branchOf(value: unknown, declared: SparkType): Expression {
  return build([value], () => {
    const type = dataTypeOf(declared);
    if (!isColumn(value)) {
      const plain = type.kind === "decimal" && !type.codec && typeof value === "number" ? String(value) : value;
      return literalOf(plain, withNullable(type, false));
    }
    const branch = value[EXPRESSION];
    const common = commonType(branch.type, type);
    if (common && sameStorage(common, type) && (sameStorage(branch.type, type) || castCannotFail(branch.type, type))) {
      return castTo(branch, type);
    }
    throw typeMismatch(`A case must give ${displayName(type)}, but this one gives ${displayName(branch.type)}.`);
  });
}
