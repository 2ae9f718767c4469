// Importing a family also installs its methods on columns. A file that is named here exports only public names.
export type * from "./kinds.js";
export type * from "./widening.js";
export type { Aggregate, Aggregated, Windowed, WindowOptions } from "./aggregate.js";
export type { Generated } from "./generator.js";
export { alias, isTable, nameOf, schemaOf, tableOf } from "./table.js";
export type { Accessors, ShapeOf, Table, TableInfo, tableInfo, TableOptions } from "./table.js";

export * from "./core/casts.js";
export * from "./core/comparison.js";
export type { Branch, BranchNull } from "./core/branch.js";
export * from "./core/choices.js";
export * from "./core/match-to-type.js";
export * from "./core/when.js";
export * from "./core/grouping.js";
export * from "./core/logic.js";
export * from "./core/nested.js";
export * from "./core/raw-sql.js";
export * from "./core/references.js";
export { asc, ascNullsFirst, ascNullsLast, desc, descNullsFirst, descNullsLast } from "./core/sort-keys.js";
export type { NamedSort, NamedSortKey, NameOrOrder, SortKey } from "./core/sort-keys.js";
export * from "./core/subqueries.js";
export type { OneColumn } from "./core/subquery-expressions.js";

export * from "./functions/numbers/index.js";
export * from "./functions/text/index.js";
export * from "./functions/time/index.js";
export * from "./functions/collections/index.js";
export * from "./aggregates/index.js";
