import { DoricError, DoricMultiError, preview, problem, type Problem } from "../errors/errors.js";
import type { Site } from "../errors/location.js";
import { didYouMean } from "../errors/suggest.js";
import { build, operandOf } from "../columns/call.js";
import { EXPRESSION, isColumn } from "../columns/column.js";
import { AND, OR, termsOf } from "../columns/core/logic-functions.js";
import { parameterAt } from "../ir/definitions.js";
import { attributeReference, callOf, has, invalid, lambda, Trait, withArgs } from "../ir/expression.js";
import type { AggregateCall, Call, Expression, Reference, TypeMatch, Variable } from "../ir/expression.js";
import { ANY_TABLE, type Attribute } from "../ir/plan.js";
import { childTypes, sameStorage, type DataType } from "../types/data-type.js";
import { displayName } from "../types/print.js";

const FAILED = invalid([]);
const NO_VARIABLES: ReadonlyMap<number, Variable> = new Map();
const SCANS_BEFORE_INDEX = 8;
/** For a wide frame, how often it has been searched, and then its index. */
const indexes = new WeakMap<readonly Attribute[], number | Map<string, Attribute[]>>();

/** The attributes of one name. A wide frame that is searched often gets an index, so that a verb on all its columns stays linear. */
export function attributesNamed(attributes: readonly Attribute[], name: string): readonly Attribute[] {
  const known = attributes.length <= 32 ? undefined : (indexes.get(attributes) ?? 0);
  if (known instanceof Map) return known.get(name) ?? [];
  if (known === SCANS_BEFORE_INDEX) {
    const index = new Map<string, Attribute[]>();
    for (const attribute of attributes) index.set(attribute.name, [...(index.get(attribute.name) ?? []), attribute]);
    indexes.set(attributes, index);
  } else if (known !== undefined) {
    indexes.set(attributes, known + 1);
  }
  return attributes.filter((attribute) => attribute.name === name);
}

/** Whether a column may be read as the declared type: its storage is the same, and no codec stands for another. */
function readableAs(actual: DataType, declared: DataType): boolean {
  const codecsAgree = (a: DataType, b: DataType): boolean =>
    !(a.codec && b.codec && a.codec.name !== b.codec.name) &&
    childTypes(a).every((child, index) => codecsAgree(child, childTypes(b)[index]));
  return actual === declared || (sameStorage(actual, declared) && codecsAgree(actual, declared));
}

/** Resolves the arguments of one verb against a frame's columns, and gathers every mistake on the way. */
export class Analysis {
  private readonly problems: Problem[] = [];
  private reported: Set<unknown> | undefined;
  private volatileCalls: Map<Call, Expression> | undefined;

  constructor(
    readonly verb: string,
    readonly attributes: readonly Attribute[],
    /** In a join, how many of the attributes are the left frame's. */
    private readonly leftCount?: number,
  ) {}

  /** Notes a mistake. One that has a `source` is noted once, however often that is used. */
  report(found: Problem, source?: unknown): Expression {
    this.reported ??= new Set();
    if (source === undefined || !this.reported.has(source)) this.problems.push(found);
    this.reported.add(source);
    return FAILED;
  }

  /** Throws every mistake so far. */
  check(): void {
    if (this.problems.length > 0) throw new DoricMultiError(this.verb, this.problems);
  }

  /** Runs a step, and notes a `DoricError` that it throws. */
  attempt<Out>(step: () => Out, site?: Site): Out | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof DoricError) || error instanceof DoricMultiError) throw error;
      this.report({ message: error.message, errorClass: error.errorClass, site });
      return undefined;
    }
  }

  /** A column or a plain value, resolved. It is invalid if it has a mistake. */
  operand(operand: unknown, beside?: DataType): Expression {
    return this.resolve(isColumn(operand) ? operand[EXPRESSION] : build([], () => operandOf(operand, beside)));
  }

  /** The one attribute of a name. */
  named(name: unknown, site?: Site, source?: unknown): Attribute | undefined {
    if (typeof name === "string") return this.only(attributesNamed(this.attributes, name), name, site, source);
    this.report({ message: `Expected a column's name, but got ${preview(name)}.` });
    return undefined;
  }

  resolve(expression: Expression, variables = NO_VARIABLES): Expression {
    switch (expression.kind) {
      case "literal":
      case "attribute":
      case "outer":
        return expression;
      case "reference":
        return this.resolveReference(expression);
      case "variable":
        return (
          variables.get(expression.id) ??
          this.report({ message: "A lambda's parameter is used outside it." }, expression)
        );
      case "typeMatch":
        return this.resolveTypeMatch(expression, variables);
      case "invalid":
        if (this.reported?.has(expression)) return FAILED;
        for (const arg of expression.args)
          if (!has(arg, Trait.variable) || has(arg, Trait.invalid)) this.resolve(arg, variables);
        for (const found of expression.problems) this.report(found, found);
        (this.reported ??= new Set()).add(expression);
        return FAILED;
      case "call":
        if (expression.fn === AND || expression.fn === OR) {
          const terms = termsOf(expression.fn, expression).map((term) => this.resolve(term, variables));
          return terms.includes(FAILED) ? FAILED : callOf(expression.fn, terms);
        }
        return expression.fn.volatile
          ? this.resolveVolatile(expression, variables)
          : this.resolveCall(expression, variables);
      case "aggregate":
        return this.resolveCall(expression, variables);
      default:
        return this.rebuilt(
          expression,
          expression.args.map((arg) => this.resolve(arg, variables)),
        );
    }
  }

  private rebuilt(expression: Expression, args: readonly Expression[]): Expression {
    if (args.includes(FAILED)) return FAILED;
    return this.attempt(() => withArgs(expression, args)) ?? FAILED;
  }

  /** A reused random column stays one node, so that it can be computed once. */
  private resolveVolatile(call: Call, variables: ReadonlyMap<number, Variable>): Expression {
    this.volatileCalls ??= new Map();
    const known = has(call, Trait.variable) ? undefined : this.volatileCalls.get(call);
    const resolved = known ?? this.resolveCall(call, variables);
    this.volatileCalls.set(call, resolved);
    return resolved;
  }

  private resolveCall(call: Call | AggregateCall, variables: ReadonlyMap<number, Variable>): Expression {
    const args: Expression[] = [];
    for (const arg of call.args) {
      if (arg.kind !== "lambda") {
        args.push(this.resolve(arg, variables));
        continue;
      }
      // An outer join may have made the elements nullable since the lambda was built.
      const types = args.includes(FAILED) ? undefined : parameterAt(call.fn, args.length)?.variables?.(args);
      const own = arg.variables.map((each, index) => ({ ...each, type: types?.[index] ?? each.type }));
      const body = this.resolve(arg.args[0], new Map([...variables, ...own.map((each) => [each.id, each] as const)]));
      if (hasSubquery(body))
        args.push(
          this.report(
            problem(
              "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION",
              "A lambda cannot hold a subquery.",
            ),
          ),
        );
      else args.push(body === FAILED ? FAILED : lambda(own, body));
    }
    return this.rebuilt(call, args);
  }

  private resolveReference(reference: Reference): Expression {
    const { name, table, id, site, type } = reference;
    const sameName = attributesNamed(this.attributes, name);
    const own = sameName.filter((each) =>
      id === undefined ? table !== undefined && each.table === table : each.id === id,
    );
    if (own.length === 1 && readableAs(own[0].type, type)) return attributeReference(own[0].id, own[0].type);

    const candidates =
      own.length > 0 ? own : table === undefined ? sameName : sameName.filter((each) => each.table === ANY_TABLE);
    if (candidates.length === 0 && sameName.length > 0) {
      const advice = `The frame's \`${name}\` is another column, or was replaced or renamed: use c.${name} in a callback.`;
      return this.report(
        problem("UNRESOLVED_COLUMN.WITHOUT_SUGGESTION", `The frame does not have \`${table}.${name}\`. ${advice}`),
        reference,
      );
    }
    const found = this.only(candidates, name, site, reference);
    if (!found) return FAILED;
    if (readableAs(found.type, type)) return attributeReference(found.id, type);
    const message = `The column with name '${name}' was expected to be ${displayName(type)} but is of type ${displayName(found.type)}`;
    return this.report({ message, errorClass: "DATATYPE_MISMATCH", site, side: this.sideOf(found) }, reference);
  }

  private resolveTypeMatch(match: TypeMatch, variables: ReadonlyMap<number, Variable>): Expression {
    const found = this.named(match.name, match.site, match);
    if (!found) return FAILED;
    const index = match.types.findIndex((type) => readableAs(found.type, type));
    const branch = match.args[index < 0 ? match.types.length : index];
    if (branch) return this.resolve(branch, variables);
    const tried = match.types.map(displayName).join(", ");
    const message = `The column with name '${match.name}' is of type ${displayName(found.type)}, which is none of ${tried}`;
    return this.report({ message, errorClass: "DATATYPE_MISMATCH", site: match.site }, match);
  }

  private only(candidates: readonly Attribute[], name: string, site?: Site, source?: unknown): Attribute | undefined {
    if (candidates.length === 1) return candidates[0];
    if (candidates.length > 1) {
      const advice = "Use a table's accessor, with alias for a self-join, or rename one before joining.";
      this.report(
        problem("AMBIGUOUS_REFERENCE", `${candidates.length} columns are called \`${name}\`. ${advice}`, site),
        source,
      );
    } else {
      const suggestion = didYouMean(
        name,
        this.attributes.map((attribute) => attribute.name),
      );
      const errorClass = `UNRESOLVED_COLUMN.${suggestion ? "WITH" : "WITHOUT"}_SUGGESTION`;
      const where = this.leftCount === undefined ? "" : " in the left frame or the right";
      this.report(
        problem(errorClass, `A column with name \`${name}\` cannot be resolved${where}.${suggestion}`, site),
        source,
      );
    }
    return undefined;
  }

  private sideOf(attribute: Attribute): Problem["side"] {
    if (this.leftCount === undefined) return undefined;
    return this.attributes.indexOf(attribute) < this.leftCount ? "left" : "right";
  }
}

function hasSubquery(expression: Expression): boolean {
  return has(expression, Trait.opaque) && (expression.kind === "subquery" || expression.args.some(hasSubquery));
}
