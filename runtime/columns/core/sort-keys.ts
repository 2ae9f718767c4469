import type { Direction } from "../../ir/expression.js";
import { defineMethods, type AsDeclared, type ColumnObject } from "../column.js";
import { NOT_A_VALUE } from "../literals.js";

/** A column with a direction, for `orderBy` and windows. */
export interface SortKey<out R> {
  readonly "~sorted": true;
  readonly "~reads": R;
}
/** A name with a direction, for `orderBy` and `sortBy`. */
export interface NamedSortKey<out Name> {
  readonly "~by": Name;
}
/** A name, bare or with a direction. */
export type NameOrOrder<Name> = Name | NamedSortKey<Name>;

/** The object behind both kinds of key. */
export class SortKeyObject {
  readonly [NOT_A_VALUE] = "A sort key such as desc() belongs in orderBy, sortBy or a window.";

  constructor(
    readonly target: ColumnObject | string,
    readonly descending: boolean,
    /** Undefined leaves it to the user of the key, since `orderBy` and `sortBy` differ. */
    readonly nullsFirst?: boolean,
  ) {}
}

/** What an item of `orderBy` sorts by, and how. Null is the least value unless the item says otherwise. */
export function orderOf(item: unknown): Direction & { readonly target: unknown } {
  if (!(item instanceof SortKeyObject)) return { target: item, descending: false, nullsFirst: true };
  return { target: item.target, descending: item.descending, nullsFirst: item.nullsFirst ?? !item.descending };
}

declare module "../kinds.js" {
  interface OrderedExpr<T, N, Name, R> {
    /**
     * Ascending order, nulls first.
     * @spark ASC
     */
    asc(): SortKey<R>;
    /**
     * Ascending order, nulls first.
     * @spark ASC NULLS FIRST
     */
    ascNullsFirst(): SortKey<R>;
    /**
     * Ascending order, nulls last.
     * @spark ASC NULLS LAST
     */
    ascNullsLast(): SortKey<R>;
    /**
     * Descending order, nulls last.
     * @spark DESC
     */
    desc(): SortKey<R>;
    /**
     * Descending order, nulls first.
     * @spark DESC NULLS FIRST
     */
    descNullsFirst(): SortKey<R>;
    /**
     * Descending order, nulls last.
     * @spark DESC NULLS LAST
     */
    descNullsLast(): SortKey<R>;
  }
}

function keyMaker(descending: boolean, nullsFirst?: boolean): (target: ColumnObject | string) => AsDeclared {
  return (target) => new SortKeyObject(target, descending, nullsFirst) as AsDeclared;
}

const DIRECTIONS = {
  asc: keyMaker(false),
  ascNullsFirst: keyMaker(false, true),
  ascNullsLast: keyMaker(false, false),
  desc: keyMaker(true),
  descNullsFirst: keyMaker(true, true),
  descNullsLast: keyMaker(true, false),
};

defineMethods("ordered", DIRECTIONS);

/** What `asc` and its kin are. */
export type NamedSort = <Name extends string>(name: Name) => NamedSortKey<NoInfer<Name>>;

/**
 * Ascending order of a column or field by name. Nulls come first in `orderBy`, and last in `sortBy`.
 * @spark ASC
 */
export const asc: NamedSort = DIRECTIONS.asc;
/**
 * Ascending order by name, nulls first.
 * @spark ASC NULLS FIRST
 */
export const ascNullsFirst: NamedSort = DIRECTIONS.ascNullsFirst;
/**
 * Ascending order by name, nulls last.
 * @spark ASC NULLS LAST
 */
export const ascNullsLast: NamedSort = DIRECTIONS.ascNullsLast;
/**
 * Descending order of a column or field by name. Nulls come last in `orderBy`, and first in `sortBy`.
 * @spark DESC
 */
export const desc: NamedSort = DIRECTIONS.desc;
/**
 * Descending order by name, nulls first.
 * @spark DESC NULLS FIRST
 */
export const descNullsFirst: NamedSort = DIRECTIONS.descNullsFirst;
/**
 * Descending order by name, nulls last.
 * @spark DESC NULLS LAST
 */
export const descNullsLast: NamedSort = DIRECTIONS.descNullsLast;
