// SQLite builds an index for a join only in some forms. These are the ones that never compare every pair of rows.
import { has, Trait, type Expression } from "../../../ir/expression.js";
import type { Block, JoinFrom, JoinKey } from "../../../sql/block.js";
import { bothSides, type Input, type Relation, type Scope } from "../../../sql/writer.js";
import { refuseCollated } from "./scalars.js";

/** What a join needs of the writer. */
export interface JoinTools {
  conditions(terms: readonly Expression[], scope: Scope): readonly string[];
  columnName(id: number): string;
  newAlias(): string;
  readonly planner: Record<"isIndexed" | "isStored", (block: Block, id: number) => boolean>;
}

type Side = "left" | "right";

const idOf = (key: Expression): number => (key.kind === "attribute" ? key.id : 0);

/** Whether a semi or anti join is a test for membership, which SQLite answers from a set that it builds once. */
export function isMembership({ keys, residual }: JoinFrom): boolean {
  return keys.length > 0 && residual.length === 0;
}

export function joinRelation(
  from: JoinFrom,
  left: Input,
  right: Input,
  used: ReadonlySet<number>,
  tools: JoinTools,
): Relation {
  const inputs = { left, right };
  const column = bothSides(left, right);
  const keyOf = (key: JoinKey, side: Side): string => inputs[side].column(idOf(key[side]));
  for (const key of from.keys) refuseCollated("A join", key.left.type);

  /** A plus takes away the affinity of the other side, which would keep SQLite from indexing the probed one. */
  function condition(probed: Side | "either"): string {
    const equalities = from.keys.flatMap((key) => {
      const [a, b, equals] = [keyOf(key, "left"), keyOf(key, "right"), key.nullSafe ? "IS" : "="];
      const forms = { left: `${a} ${equals} +${b}`, right: `+${a} ${equals} ${b}` };
      if (probed !== "either") return forms[probed];
      const stored =
        tools.planner.isStored(left.block, idOf(key.left)) && tools.planner.isStored(right.block, idOf(key.right));
      return stored ? `${a} ${equals} ${b}` : [forms.left, forms.right];
    });
    const rest = tools.conditions(from.residual, column).join(" AND ");
    // A term that can fail is evaluated only for rows whose keys match.
    const waits = equalities.length > 0 && from.residual.some((term) => has(term, Trait.fallible));
    return (
      [...equalities, ...(rest ? [waits ? `CASE WHEN ${equalities.join(" AND ")} THEN ${rest} END` : rest] : [])].join(
        " AND ",
      ) || "1"
    );
  }

  function matches(probed: Side, negated: boolean): string {
    const indexed = from.keys.some((key) => tools.planner.isIndexed(inputs[probed].block, idOf(key[probed])));
    if (indexed || !isMembership(from))
      return `${negated ? "NOT " : ""}EXISTS (SELECT 1 FROM ${inputs[probed].sql} WHERE ${condition(probed)})`;
    // IN never finds a null, so a null-safe key is sought as two values that are not null.
    const parts = (key: JoinKey, sql: string): string => (key.nullSafe ? `${sql} IS NULL, coalesce(${sql}, 0)` : sql);
    const list = (side: Side): string => from.keys.map((key) => parts(key, keyOf(key, side))).join(", ");
    const found = `(${list(probed === "left" ? "right" : "left")}) IN (SELECT ${list(probed)} FROM ${inputs[probed].sql})`;
    return negated ? `CASE WHEN ${found} THEN 0 ELSE 1 END` : found;
  }

  switch (from.how) {
    case "inner":
      return { sql: `${left.sql} JOIN ${right.sql} ON ${condition("either")}`, column };
    case "left":
      return { sql: `${left.sql} LEFT JOIN ${right.sql} ON ${condition("right")}`, column };
    case "right":
      return { sql: `${right.sql} LEFT JOIN ${left.sql} ON ${condition("left")}`, column };
    case "semi":
    case "anti":
      return { sql: left.sql, column, where: [matches("right", from.how === "anti")] };
    case "full": {
      const list = (scope: Scope): string =>
        [...used].map((id) => `${scope(id)} AS ${tools.columnName(id)}`).join(", ") || "1";
      const paired = `SELECT ${list(column)} FROM ${left.sql} LEFT JOIN ${right.sql} ON ${condition("right")}`;
      const alone = `SELECT ${list((id) => (left.block.columns.has(id) ? "NULL" : right.column(id)))} FROM ${right.sql} WHERE ${matches("left", true)}`;
      const alias = tools.newAlias();
      return { sql: `(${paired} UNION ALL ${alone}) AS ${alias}`, column: (id) => `${alias}.${tools.columnName(id)}` };
    }
  }
}
