import { captureSite } from "../../errors/location.js";
import { around, callOf, Trait, type Expression } from "../../ir/expression.js";
import { castCannotFail } from "../../types/cast-rules.js";
import { sameStorage, withNullable, type DataType } from "../../types/data-type.js";
import { displayName } from "../../types/print.js";
import { nullable } from "../../types/spark-types.js";
import { dataTypeOf } from "../../types/type-object.js";
import type { Nullness, SparkType } from "../../types/typing.js";
import { commonType } from "../../types/widening.js";
import { argumentsOf, build, call, operandOf, typeMismatch } from "../call.js";
import {
  column,
  columnObject,
  defineMethods,
  EXPRESSION,
  isCallback,
  isColumn,
  type AsDeclared,
  type ColumnObject,
} from "../column.js";
import type {
  BooleanArg,
  Column,
  Declared,
  Expr,
  Fitting,
  NullOf,
  OfKind,
  Operand,
  ReadsOf,
  Returned,
} from "../kinds.js";
import { literalOf, NOT_A_VALUE } from "../literals.js";
import * as p from "../parameters.js";
import type { Common } from "../widening.js";
import { castTo } from "./cast-function.js";
import { EQ } from "./comparison-functions.js";
import { CASE, COALESCE } from "./control-functions.js";
import { col, type AnyFields } from "./references.js";

/** The value of a branch: one of type `T`, or an error to raise. */
export type Branch<T extends SparkType> = Fitting<T> | Expr<OfKind<"void">>;
/** Why a branch may be null. One that raises an error is not. */
export type BranchNull<V> = V extends { readonly "~raises": true } ? never : NullOf<V>;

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

/** An unfinished `matchToType`. */
export interface TypeMatcher<in out T extends SparkType, out N extends Nullness, out R extends string> {
  /** Adds a case for a column of this type, whatever its nullability. The first that fits wins. */
  caseType<U extends SparkType, V extends Branch<T>>(
    type: U,
    value: (column: Declared<U, null, never, never>) => V,
  ): TypeMatcher<T, N | BranchNull<V>, R | ReadsOf<V>>;
  /** Ends the cases with the value for any other type. */
  inOtherCase<V extends Branch<T>>(value: V): Declared<T, N | BranchNull<V>, never, R | ReadsOf<V>>;
  /** Ends the cases; any other type is an error that lists the ones tried. */
  inOtherCaseError(): Declared<T, N, never, R>;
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

function branchOf(value: unknown, declared: SparkType): Expression {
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

class TypeCases {
  readonly [NOT_A_VALUE] = "These cases are unfinished: end them with inOtherCase(value) or inOtherCaseError().";

  constructor(
    private readonly name: string,
    private readonly type: SparkType,
    private readonly cases: readonly (readonly [DataType, Expression])[] = [],
  ) {}

  caseType(type: SparkType, value: (column: unknown) => unknown): TypeCases {
    const branch = branchOf(value(col(this.name, nullable(type))), this.type);
    return new TypeCases(this.name, this.type, [...this.cases, [dataTypeOf(type), branch]]);
  }

  inOtherCase(value: unknown): ColumnObject {
    return this.finish([branchOf(value, this.type)]);
  }

  inOtherCaseError(): ColumnObject {
    return this.finish([]);
  }

  private finish(fallback: readonly Expression[]): ColumnObject {
    const args = [...this.cases.map(([, branch]) => branch), ...fallback];
    const made = build(
      args.map((arg) => columnObject(arg)),
      () => {
        const declared = dataTypeOf(this.type);
        const type = p.commonTypeOf("matchToType", [declared, ...args.map((arg) => arg.type)]);
        const types = this.cases.map(([each]) => each);
        return { kind: "typeMatch", type, ...around(args, Trait.input), name: this.name, types, site: captureSite() };
      },
    );
    return column(made);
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

/**
 * Starts cases on the type that a column has in the frame. The choice is made before any SQL runs.
 *
 * @example
 * matchToType("id", StringType).caseType(StringType, (id) => id).caseType(LongType, (id) => id.cast(StringType)).inOtherCaseError()
 */
export function matchToType<T extends SparkType>(name: string, type: T): TypeMatcher<T, never, never> {
  return new TypeCases(name, type) as AsDeclared;
}

/**
 * One of two values, in the type that both widen to. A null condition gives the second.
 *
 * @example
 * sum(iff(orders.item.eq("tea"), orders.price, 0))
 * @spark if
 */
export function iff<C extends BooleanArg, A extends Expr, B extends Operand<A["~type"]>>(
  condition: C,
  whenTrue: A,
  otherwise: B,
): Column<Common<A["~type"], [B]>, NullOf<A | B>, never, ReadsOf<A | B | C>> {
  const made = build([condition, whenTrue, otherwise], () => {
    const first = operandOf(whenTrue, isColumn(otherwise) ? otherwise[EXPRESSION].type : undefined);
    const operands = [condition, columnObject(first), columnObject(operandOf(otherwise, first.type))];
    return callOf(CASE, argumentsOf(CASE, operands, undefined));
  });
  return column(made);
}

/** Null only if all are, so any one argument's reason is a safe answer: keep the weakest. */
export type AllNull<Rest, N extends Nullness> = [N] extends [never]
  ? never
  : Rest extends readonly [infer V, ...infer More]
    ? AllNull<More, null extends NullOf<V> ? N : NullOf<V>>
    : N;

/**
 * The first operand that is not null, in the type that all widen to. Later ones are not evaluated.
 *
 * @example
 * coalesce(users.email, "none")
 * @spark coalesce
 */
export function coalesce<C extends Expr, V extends readonly Operand<C["~type"]>[]>(
  first: C,
  ...rest: V
): Column<Common<C["~type"], V>, AllNull<V, C["~null"]>, never, ReadsOf<C | V[number]>> {
  return call(COALESCE, [first, ...rest]);
}
