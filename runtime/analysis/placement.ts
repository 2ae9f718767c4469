// Where aggregates, windows, generators and outer references may stand.
import { problem } from "../errors/errors.js";
import { has, Trait, type Expression } from "../ir/expression.js";
import { isOrdered } from "../types/data-type.js";
import { displayName } from "../types/print.js";
import type { Analysis } from "./analysis.js";

const PLACED = Trait.aggregate | Trait.window | Trait.generator | Trait.outer;

/** Notes each part of an expression that is not among the `allowed` traits here. */
export function checkPlacement(
  analysis: Analysis,
  expression: Expression,
  allowed: number,
  place = analysis.verb,
): void {
  if (!has(expression, PLACED)) return;
  const classOf = (inFilter: string): string => (place === "filter" ? inFilter : "UNSUPPORTED_EXPR_FOR_OPERATOR");
  const refuse = (errorClass: string, message: string): void => {
    analysis.report(problem(errorClass, message, "site" in expression ? expression.site : undefined), expression);
  };
  let inside = allowed & ~Trait.generator;
  let innerPlace = place;
  if (expression.kind === "aggregate") {
    const { name, windowOnly } = expression.fn;
    if (expression.window) {
      const advice = "Add it with withColumn first.";
      if (!(allowed & Trait.window))
        refuse(
          classOf("WINDOW_FUNCTION_NOT_ALLOWED"),
          `A window function (${name}) cannot be used in ${place}. ${advice}`,
        );
    } else if (windowOnly) {
      refuse("WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE", `${name} needs a window: add .over({ orderBy: [...] }).`);
    } else {
      const errorClass = place.startsWith("another") ? "NESTED_AGGREGATE_FUNCTION" : classOf("INVALID_WHERE_CONDITION");
      const advice = "Compute it with agg first, or over a window with withColumn.";
      if (!(allowed & Trait.aggregate))
        refuse(errorClass, `An aggregate (${name}) cannot be used in ${place}. ${advice}`);
      [inside, innerPlace] = [0, `another aggregate (${name})`];
    }
  } else if (expression.kind === "generator" && !(allowed & Trait.generator)) {
    refuse(
      "UNSUPPORTED_GENERATOR.OUTSIDE_SELECT",
      `A generator such as explode must be a whole item of select or withColumn, not part of ${place}.`,
    );
  } else if (expression.kind === "outer" && !(allowed & Trait.outer)) {
    refuse(
      "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE",
      `outer(...) can be used in filter only, not in ${place}.`,
    );
  }
  for (const arg of expression.args) checkPlacement(analysis, arg, inside, innerPlace);
}

/** Notes a key that cannot be compared. */
export function checkComparable(analysis: Analysis, { type }: Pick<Expression, "type">, name = "a column"): void {
  if (isOrdered(type)) return;
  const message = `${analysis.verb} must compare ${name}, and values of ${displayName(type)} cannot be compared.`;
  analysis.report(problem("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE", message));
}

/** Resolves the condition of a filter, a join or a change. */
export function conditionOf(analysis: Analysis, operand: unknown, allowed = 0): Expression {
  const condition = analysis.operand(operand);
  const { type } = condition;
  if (condition.kind !== "invalid" && (type.kind !== "boolean" || type.codec)) {
    analysis.report(
      problem(
        "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN",
        `A condition must be a boolean column, but this is ${displayName(type)}.`,
      ),
    );
  }
  checkPlacement(analysis, condition, allowed);
  return condition;
}
