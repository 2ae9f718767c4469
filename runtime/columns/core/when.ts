import { callOf, type Expression } from "../../ir/expression.js";
import { dataTypeOf } from "../../types/type-object.js";
import type { Nullness, SparkType } from "../../types/typing.js";
import { argumentsOf, build, call } from "../call.js";
import { column, columnObject, defineMethods, isCallback, type AsDeclared, type ColumnObject } from "../column.js";
import type { BooleanArg, Declared, Expr, OfKind, Operand, ReadsOf, Returned } from "../kinds.js";
import { NOT_A_VALUE } from "../literals.js";
import * as p from "../parameters.js";
import { branchOf, type Branch, type BranchNull } from "./branch.js";
import { EQ } from "./comparison-functions.js";
import { CASE } from "./control-functions.js";
import type { AnyFields } from "./references.js";

/** The two ways to end a list of cases. */
export interface Branches<T extends SparkType, N extends Nullness, R extends string> {
  /**
   * Ends the cases with the value for when none holds.
   * @spark ELSE
   */
  otherwise<V extends Branch<T>>(value: V): Declared<T, N | BranchNull<V>, never, R | ReadsOf<V>>;
  /**
   * Ends the cases with null for when none holds.
   * @spark END
   */
  otherwiseNull(): Declared<T, null, never, R>;
}

/** An unfinished `when`. It is immutable, so it can be folded and shared. */
export interface When<in out T extends SparkType, out N extends Nullness, out R extends string> extends Branches<
  T,
  N,
  R
> {
  /**
   * Adds a case. The first that is true wins, and only its value is evaluated.
   * @spark WHEN
   */
  caseW<C extends BooleanArg, V extends Branch<T>>(
    condition: C,
    value: V,
  ): When<T, N | BranchNull<V>, R | ReadsOf<C | V>>;
}
/** An unfinished `when`, as the accumulator of a fold. */
export type WhenOf<T extends SparkType> = When<T, string, AnyFields>;

/** An unfinished `matches`. It is immutable, so it can be folded and shared. */
export interface Match<
  out Subject extends Pick<Expr, "~type">,
  in out T extends SparkType,
  out N extends Nullness,
  out R extends string,
> extends Branches<T, N, R> {
  /**
   * Adds a case: a value that the subject equals, or a test of it.
   * @spark WHEN
   */
  caseW<C extends Operand<Subject["~type"]> | ((subject: Subject) => Expr<OfKind<"boolean">>), V extends Branch<T>>(
    pattern: C,
    value: V,
  ): Match<Subject, T, N | BranchNull<V>, R | ReadsOf<Returned<C> | V>>;
}

declare module "../kinds.js" {
  interface AnyExpr<T, N, Name, R> {
    /**
     * Starts cases on this column's value, with results of the given type.
     *
     * @example
     * users.score.matches(StringType).caseW(0, "none").caseW((score) => score.gt(9), "high").otherwise("low")
     * @spark CASE
     */
    matches<To extends SparkType>(type: To): Match<this, To, never, R>;
  }
}

const CONDITION = { name: "caseW", takes: [p.boolean], returns: p.boolean.castTo!, spark: "" };

/** A list of cases, linked backwards so that adding one takes constant time. */
class Cases {
  readonly [NOT_A_VALUE] = "These cases are unfinished: end them with otherwise(value) or otherwiseNull().";

  constructor(
    private readonly type: SparkType,
    private readonly subject?: ColumnObject,
    private readonly last?: { readonly condition: Expression; readonly value: Expression; readonly earlier: Cases },
  ) {}

  caseW(pattern: unknown, value: unknown): Cases {
    const { subject } = this;
    const test = !subject ? pattern : isCallback(pattern) ? pattern(subject) : call(EQ, [subject, pattern]);
    const condition = build([test], () => argumentsOf(CONDITION, [test], undefined)[0]);
    return new Cases(this.type, subject, { condition, value: branchOf(value, this.type), earlier: this });
  }

  otherwise(value: unknown): ColumnObject {
    const args = [branchOf(value, this.type)];
    for (let link = this.last; link; link = link.earlier.last) args.push(link.value, link.condition);
    args.reverse();
    return column(
      build(
        args.map((arg) => columnObject(arg)),
        () => callOf(CASE, args, dataTypeOf(this.type)),
      ),
    );
  }

  otherwiseNull(): ColumnObject {
    return this.otherwise(null);
  }
}

defineMethods("any", { matches: (self, type: SparkType) => new Cases(type, self) });

/**
 * Starts cases with results of the given type.
 *
 * @example
 * when(IntegerType).caseW(users.state.eq("single"), users.score.times(2)).otherwise(users.score)
 * @spark CASE
 */
export function when<T extends SparkType>(type: T): When<T, never, never> {
  return new Cases(type) as AsDeclared;
}
