import { defineFunction, type ScalarFunction } from "../../ir/definitions.js";
import { callOf, has, literal, Trait, type Expression } from "../../ir/expression.js";
import { BOOLEAN, withNullable } from "../../types/data-type.js";
import * as p from "../parameters.js";

/** Both engines limit how deep SQL nests, so a long chain is written as a balanced tree. */
export function balanced(operator: string, terms: readonly string[]): string {
  if (terms.length <= 8) return `(${terms.join(` ${operator} `)})`;
  const half = terms.length >> 1;
  return `(${balanced(operator, terms.slice(0, half))} ${operator} ${balanced(operator, terms.slice(half))})`;
}

function connective(name: "and" | "or"): ScalarFunction {
  const decisive = name === "or";
  return defineFunction({
    name,
    takes: [p.boolean, p.boolean],
    rest: p.boolean,
    handlesNulls: true,
    infallible: true,
    returns: ({ args }) => withNullable(BOOLEAN, p.anyNullable(args)),
    spark: (terms) => balanced(name.toUpperCase(), terms),
    lazy: (terms) => (slots) => {
      let result: boolean | null = !decisive;
      for (const term of terms) {
        const value = term(slots);
        if (value === decisive) return decisive;
        if (value === null) result = null;
      }
      return result;
    },
    sqlite(terms, { args }) {
      const all = balanced(name.toUpperCase(), terms);
      if (!args.slice(1).some((arg) => has(arg, Trait.fallible))) return all;
      // SQLite evaluates both sides of AND and OR, so a term that can fail waits behind those before it.
      const yes = Number(decisive);
      return `CASE ${yes} ${terms.map((term) => `WHEN ${term} THEN ${yes}`).join(" ")} ELSE ${all} END`;
    },
  });
}

export const AND = connective("and");
export const OR = connective("or");

export const NOT = defineFunction({
  name: "not",
  takes: [p.boolean],
  returns: BOOLEAN,
  infallible: true,
  spark: ([value]) => `(NOT ${value})`,
  evaluate: (value: boolean) => !value,
  sqlite: ([value]) => `(NOT ${value})`,
});

export const TRUE = literal(true, BOOLEAN);

/** The terms of a chain of `and` or of `or`, in order. */
export function termsOf(fn: ScalarFunction<unknown>, chain: Expression): Expression[] {
  const terms: Expression[] = [];
  const pending = [chain];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind !== "call" || next.fn !== fn) terms.push(next);
    else for (let index = next.args.length - 1; index >= 0; index--) pending.push(next.args[index]);
  }
  return terms;
}

/** The conjunction of any number of conditions. */
export function allOf(conditions: readonly Expression[]): Expression {
  return conditions.length > 1 ? callOf(AND, conditions) : (conditions[0] ?? TRUE);
}
