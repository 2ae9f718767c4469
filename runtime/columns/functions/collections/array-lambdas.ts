// Functions of an array that take a function. Lambdas nest, and may use the frame's columns.
import { defineFunction, type LambdaValue, type Parameter, type ScalarFunction } from "../../../ir/definitions.js";
import type { Lambda } from "../../../ir/expression.js";
import { arrayOf, BOOLEAN, withNullable } from "../../../types/data-type.js";
import { ddlOf } from "../../../types/print.js";
import type { IntegerType } from "../../../types/spark-types.js";
import type { SparkType } from "../../../types/typing.js";
import type { Row } from "../../../values/value.js";
import { call, method } from "../../call.js";
import { defineMethods } from "../../column.js";
import { STRUCT } from "../../core/nested-functions.js";
import { givingState } from "../../core/state.js";
import type { Column, Declared, Expr, LambdaVariable, Like, OfKind } from "../../kinds.js";
import * as p from "../../parameters.js";
import { ofElements, ofIndexedElements, TRANSFORM, TRANSFORM_WITH_INDEX } from "./lambda-functions.js";
import { sameAsSubject } from "./shared.js";
import type { AnyArray, ArrayResult, BuiltStruct, ElementOf, PartOf } from "./typing.js";

/** What a lambda that tests something gives. */
export type Predicate = Expr<OfKind<"boolean">>;
/** The variable for an element of `T`. */
export type ElementVariable<T extends SparkType> = LambdaVariable<ElementOf<T>>;
/** The variable for an element of `T` that may be missing. */
export type Padded<T extends SparkType> = Declared<ElementOf<T>, null, never, never>;
/** The variable for the state of a fold. */
export type FoldState<Zero extends Expr> = Column<Zero["~type"], Zero["~null"] & null, never, never>;
/** The next state of a fold. It may be null only if `zero` may: give that a nullable type. */
export type NextFoldState<Zero extends Expr> = Expr<Like<Zero["~type"]>, Zero["~null"] | string>;

declare module "../../kinds.js" {
  interface ArrayExpr<T, N, Name, R> {
    /**
     * Applies a function to each element.
     *
     * @example
     * users.pets.transform((pet) => pet.name.upper())
     * @spark transform
     */
    transform<V extends Expr>(change: (element: ElementVariable<T>) => V): ArrayResult<PartOf<V>, N, R | V["~reads"]>;
    /**
     * Applies a function to each element and its index from 0.
     * @spark transform
     */
    transformWithIndex<V extends Expr>(
      change: (element: ElementVariable<T>, index: LambdaVariable<IntegerType>) => V,
    ): ArrayResult<PartOf<V>, N, R | V["~reads"]>;
    /**
     * The elements for which a test is true.
     * @spark filter
     */
    filter<V extends Predicate>(keep: (element: ElementVariable<T>) => V): ArrayExpr<T, N, never, R | V["~reads"]>;
    /**
     * The elements for which a test of them and their index from 0 is true.
     * @spark filter
     */
    filterWIndex<V extends Predicate>(
      keep: (element: ElementVariable<T>, index: LambdaVariable<IntegerType>) => V,
    ): ArrayExpr<T, N, never, R | V["~reads"]>;
    /**
     * Whether a test is true for some element. Null if it is for none and is null for one.
     * @spark exists
     */
    exists<V extends Predicate>(test: (element: ElementVariable<T>) => V): Test<N, R, V>;
    /**
     * Whether a test is true for every element. Null if it is false for none and is null for one.
     * @spark forall
     */
    forAll<V extends Predicate>(test: (element: ElementVariable<T>) => V): Test<N, R, V>;
    /**
     * Folds the elements into one value of `zero`'s type.
     *
     * @example
     * users.pets.aggregate(lit(0), (total, pet) => total.plus(pet.age))
     * @spark aggregate
     */
    aggregate<Zero extends Expr, V extends NextFoldState<Zero>>(
      zero: Zero,
      step: (state: FoldState<Zero>, element: ElementVariable<T>) => V,
    ): Result<Zero["~type"], N, R, Zero | V>;
    /**
     * As `aggregate`, with a last function of the state.
     * @spark aggregate
     */
    aggregateWT<Zero extends Expr, V extends NextFoldState<Zero>, Out extends Expr>(
      zero: Zero,
      step: (state: FoldState<Zero>, element: ElementVariable<T>) => V,
      finish: (state: FoldState<Zero>) => Out,
    ): Result<Out["~type"], N, R, Zero | V | Out>;
    /**
     * Combines the elements of two arrays by position. The shorter is padded with nulls.
     * @spark zip_with
     */
    zipWith<Other extends AnyArray, V extends Expr>(
      other: Other,
      combine: (a: Padded<T>, b: Padded<Other["~type"]>) => V,
    ): ArrayResult<PartOf<V>, N, R | V["~reads"], Other>;
    /**
     * A struct of each element's index from 0 and its value.
     * @spark transform
     */
    zipWithIndex<Index extends string = "index", Value extends string = "value">(
      indexName?: Index,
      valueName?: Value,
    ): ArrayResult<BuiltStruct<{ [K in NoInfer<Index | Value>]: K extends Index ? IntegerType : ElementOf<T> }>, N, R>;
  }
}

function filter(name: string, test: Parameter): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.array, test],
    returns: sameAsSubject,
    infallible: true,
    ignoresCollation: true,
    spark: "filter",
    evaluate: (items: Row, keep: LambdaValue) => items.filter((item, index) => keep(item, index)),
  });
}

function quantifier(name: string, decisive: boolean): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.array, ofElements(p.boolean)],
    returns: ({ args }) => withNullable(BOOLEAN, args[1].type.nullable),
    infallible: true,
    ignoresCollation: true,
    spark: name.toLowerCase(),
    evaluate(items: Row, test: LambdaValue) {
      let result: boolean | null = !decisive;
      for (const item of items) {
        const value = test(item);
        if (value === decisive) return decisive;
        if (value === null) result = null;
      }
      return result;
    },
  });
}

const AGGREGATE = defineFunction({
  name: "aggregate",
  takes: [
    p.array,
    p.anything,
    p.lambdaOf(([items, zero]) => [zero.type, p.elementOf(items)]),
    p.lambdaOf(([, zero, step]) => [withNullable(zero.type, zero.type.nullable || step.type.nullable)]),
  ],
  optional: 1,
  prepare: ({ args }) => args.with(2, givingState("step of aggregate", args[2] as Lambda, args[1].type)),
  handlesNulls: true,
  infallible: true,
  ignoresCollation: true,
  returns({ args: [items, zero, step, finish] }) {
    const type = finish?.type ?? p.commonTypeOf("aggregate", [zero.type, step.type]);
    return withNullable(type, type.nullable || items.type.nullable);
  },
  // Without the cast, Spark takes the fields of a literal state to be never null, and turns a null into 0.
  spark: ([items, zero, ...steps], { args }) =>
    `aggregate(${items}, CAST(${zero} AS ${ddlOf(args[1].type)}), ${steps.join(", ")})`,
  lazy:
    ([items, zero, ...lambdas]) =>
    (slots) => {
      const list = items(slots) as Row | null;
      if (list === null) return null;
      const [step, finish] = lambdas.map((each) => each(slots) as unknown as LambdaValue);
      const state = list.reduce((before, item) => step(before, item), zero(slots));
      return finish ? finish(state) : state;
    },
});

const ZIP_WITH = defineFunction({
  name: "zipWith",
  takes: [p.array, p.array, p.lambdaOf((lists) => lists.map((list) => withNullable(p.elementOf(list), true)))],
  returns: ({ args }) => arrayOf(args[2].type),
  infallible: true,
  ignoresCollation: true,
  spark: "zip_with",
  evaluate: (a: Row, b: Row, combine: LambdaValue) =>
    Array.from({ length: Math.max(a.length, b.length) }, (_, index) => combine(a[index] ?? null, b[index] ?? null)),
});

defineMethods("array", {
  transform: method(TRANSFORM),
  transformWithIndex: method(TRANSFORM_WITH_INDEX),
  filter: method(filter("filter", ofElements(p.boolean))),
  filterWIndex: method(filter("filterWIndex", ofIndexedElements(p.boolean))),
  exists: method(quantifier("exists", true)),
  forAll: method(quantifier("forAll", false)),
  aggregate: method(AGGREGATE),
  aggregateWT: method(AGGREGATE),
  zipWith: method(ZIP_WITH),
  zipWithIndex: (self, indexName: string = "index", valueName: string = "value") =>
    call(TRANSFORM_WITH_INDEX, [
      self,
      (value: unknown, index: unknown) => call(STRUCT, [index, value], [indexName, valueName]),
    ]),
});
