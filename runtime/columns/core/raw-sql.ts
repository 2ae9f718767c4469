import { DoricError } from "../../errors/errors.js";
import { captureSite } from "../../errors/location.js";
import { around, Trait } from "../../ir/expression.js";
import { dataTypeOf } from "../../types/type-object.js";
import type { SparkType } from "../../types/typing.js";
import { build, operandOf } from "../call.js";
import { column } from "../column.js";
import type { Declared, Expr, Plain, ReadsOf } from "../kinds.js";
import { NOT_A_VALUE } from "../literals.js";

/** Raw SQL that has no type yet. */
export interface RawSql<R extends string> {
  /** Makes it a column of the given type. The engine checks the SQL and the type when the query runs. */
  asDoric<T extends SparkType>(type: T): Declared<T, never, never, R>;
}

/**
 * An expression in the engine's own SQL. Values are bound and columns spliced, so text never becomes code.
 *
 * @example
 * sql`${users.email} || ${"!"}`.asDoric(nullable(StringType))
 */
export function sql<V extends readonly (Expr | Plain | null)[]>(
  text: TemplateStringsArray,
  ...values: V
): RawSql<ReadsOf<V[number]>> {
  const site = captureSite();
  const raw = {
    [NOT_A_VALUE]: "Raw SQL needs a type: end it with asDoric(Type).",
    asDoric(type: SparkType) {
      const made = build(values, () => {
        if (!Array.isArray(text) || !("raw" in text))
          throw new DoricError("sql is a tag: write sql`...`, so that values are bound.");
        const args = values.map((value) => operandOf(value));
        // Nothing is known about the text, so it is taken to be random and to fail.
        const traits = Trait.opaque | Trait.input | Trait.volatile | Trait.fallible;
        const parts = text.map((part: string | undefined, index) => part ?? text.raw[index]);
        return { kind: "raw", type: dataTypeOf(type), ...around(args, traits), parts, site };
      });
      return column(made);
    },
  };
  return raw;
}
