import { captureSite } from "../../errors/location.js";
import { around, Trait, type Expression } from "../../ir/expression.js";
import type { DataType } from "../../types/data-type.js";
import { nullable } from "../../types/spark-types.js";
import { dataTypeOf } from "../../types/type-object.js";
import type { Nullness, SparkType } from "../../types/typing.js";
import { build } from "../call.js";
import { column, columnObject, type AsDeclared, type ColumnObject } from "../column.js";
import type { Declared, ReadsOf } from "../kinds.js";
import { NOT_A_VALUE } from "../literals.js";
import * as p from "../parameters.js";
import { branchOf, type Branch, type BranchNull } from "./branch.js";
import { col } from "./references.js";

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

/**
 * Starts cases on the type that a column has in the frame. The choice is made before any SQL runs.
 *
 * @example
 * matchToType("id", StringType).caseType(StringType, (id) => id).caseType(LongType, (id) => id.cast(StringType)).inOtherCaseError()
 */
export function matchToType<T extends SparkType>(name: string, type: T): TypeMatcher<T, never, never> {
  return new TypeCases(name, type) as AsDeclared;
}
