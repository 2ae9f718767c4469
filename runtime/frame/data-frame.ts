// The public face of a frame. `frame-object.ts` implements it.
import type { Aggregated } from "../columns/aggregate.js";
import type { NameAt } from "../columns/core/nested.js";
import type { NameOrOrder, SortKey } from "../columns/core/sort-keys.js";
import type { Plain, Returned } from "../columns/kinds.js";
import type { TableInfo } from "../columns/table.js";
import type { Widest } from "../columns/widening.js";
import type { StringType, StructType } from "../types/spark-types.js";
import type { Shape } from "../types/typing.js";
import type * as f from "./fields.js";
import type { Field } from "./fields.js";
import type { RunOptions, ShowOptions } from "./options.js";
import type { FrameWriter } from "./writer.js";

/** What a frame can do without changing its columns. */
export interface Rows<F extends Field> {
  readonly "~has": (id: F["id"]) => void;
  /** The columns, as a struct type. */
  readonly schema: StructType<Shape>;
  /** The names of the columns, in order. */
  readonly columns: readonly string[];

  /**
   * Keeps the rows where a condition is true.
   *
   * @example
   * frame.filter(users.score.gt(1))
   */
  filter(condition: f.OrCallback<F, f.Condition<F["id"]>>): this;
  /**
   * Sorts by columns, names or sort keys. Null is the least value unless a key says otherwise.
   *
   * @example
   * frame.orderBy(users.score.desc(), "id")
   */
  orderBy(...keys: f.Item<F, NameOrOrder<F["name"]> | f.Reading<F["id"]> | SortKey<F["id"]>>[]): this;
  /** Keeps the first rows. */
  limit(count: number): this;
  /** Passes over the first rows. */
  offset(count: number): this;
  /** Keeps one of each set of equal rows. */
  distinct(): this;
  /** Keeps one row, any one, for each value of these columns; without columns, as `distinct`. */
  dropDuplicates(...columns: f.Reference<F>[]): this;
  /** Keeps each row with this probability. Which rows a seed picks depends on the engine and its partitions. */
  sample(fraction: number, seed?: number | bigint): this;
  /** The distinct rows that another frame has too, comparing columns by position. */
  intersect(other: this): this;
  /** As `intersect`, with as many copies of a row as both frames have. */
  intersectAll(other: this): this;
  /** The distinct rows that another frame does not have, comparing columns by position. */
  except(other: this): this;
  /** As `except`, where each row of the other frame takes away one copy. */
  exceptAll(other: this): this;
  /** Computes the rows once, when they are first needed, and keeps them until the session closes. */
  cache(): this;

  /** The number of rows. */
  count(options?: RunOptions): Promise<number>;
  /** Prints the first rows as Spark does. */
  show(options?: ShowOptions): Promise<void>;
  /** The text that `show` prints. */
  showString(options?: ShowOptions): Promise<string>;
  /** Prints the columns as a tree. */
  printSchema(): void;
  /** The SQL that the engine would run. On SQLite, each value is a `?`. */
  toSql(): string;
  /** How the engine would run it. */
  explain(): Promise<string>;
}

/** A query. Building one checks it at once, and runs nothing. */
export interface DataFrame<in out F extends Field> extends Rows<F> {
  readonly "~fields": F;
  readonly "~only": f.OnlyColumn<F>;
  /** Writes the rows to a table or to files. */
  readonly write: FrameWriter<F["name"]>;

  /**
   * A frame of these columns. An unnamed one is called `col1`, `col2` by position; aggregates give one row.
   *
   * @example
   * frame.select(users.id, "score", (c) => c.score.plus(1).as("next"))
   */
  select<const I extends readonly f.Selectable<F>[]>(...items: I): DataFrame<f.Projection<F, f.Flat<I>>>;
  /**
   * Adds a column, or replaces the one of that name.
   *
   * @example
   * frame.withColumn("double", users.score.times(2))
   */
  withColumn<Name extends string, V extends f.OrCallback<F, f.Reading<F["id"]> | Plain>>(
    name: Name,
    value: V,
  ): DataFrame<f.Without<F, Name> | f.Computed<F, Name, Returned<V>>>;
  /**
   * Adds or replaces several columns. Each is computed from the frame as it was.
   *
   * @example
   * frame.withColumns((c) => ({ low: c.score.minus(1), high: c.score.plus(1) }))
   */
  withColumns<V extends Readonly<Record<string, f.Reading<F["id"]> | Plain>>>(
    columns: V | ((c: f.Columns<F>) => V),
  ): DataFrame<f.Without<F, keyof V> | f.ComputedAll<F, V>>;
  /** Gives a column another name. Use `c.name` for it afterwards. */
  withColumnRenamed<Old extends F["name"], Name extends string>(
    existing: Old,
    name: Name,
  ): DataFrame<f.Without<F, Old> | Field<Name, Name, f.Named<F, Old>["type"], f.NullIfAny<f.Named<F, Old>["null"]>>>;
  /** Leaves out these columns. */
  drop<const I extends readonly f.Reference<F>[]>(...columns: I): DataFrame<Exclude<F, f.Projection<F, f.Flat<I>>>>;
  /** Keeps the rows where none of these columns is null; without columns, where none at all is. */
  dropNulls<const I extends readonly f.Reference<F>[]>(
    ...columns: I
  ): DataFrame<f.Filled<F, I extends readonly [] ? F : f.Projection<F, f.Flat<I>>>>;
  /**
   * Puts values in place of nulls.
   *
   * @example
   * frame.fillNulls({ email: "none" })
   */
  fillNulls<Name extends F["name"]>(values: { readonly [K in Name]: f.Named<F, K>["type"]["~input"] }): DataFrame<
    f.Filled<F, f.Named<F, Name>>
  >;

  /**
   * Groups the rows, for `agg`.
   *
   * @example
   * frame.groupBy(users.state).agg(count().as("users"))
   */
  groupBy<const I extends readonly f.Key<F>[]>(...keys: I): Grouped<F, f.Flat<I>>;
  /** As `groupBy`, with subtotals for each leading part of the keys and a total. A key that is rolled up is null. */
  rollup<const I extends readonly f.Key<F>[]>(...keys: I): Grouped<F, f.Flat<I>, true>;
  /** As `groupBy`, with subtotals for every combination of the keys. A key that is rolled up is null. */
  cube<const I extends readonly f.Key<F>[]>(...keys: I): Grouped<F, f.Flat<I>, true>;
  /** One row of aggregates over all the rows. */
  agg<const I extends readonly f.Item<F, f.Reading<Aggregated<F["id"] | "rows">>>[]>(
    ...items: I
  ): DataFrame<f.Projection<F, f.Flat<I>>>;
  /**
   * Turns columns into rows: a row for each, with its name and its value. The other columns are repeated.
   *
   * @example
   * frame.unpivot(["q1", "q2"], "quarter", "sales")
   */
  unpivot<const I extends readonly f.Reference<F>[], NameColumn extends string, ValueColumn extends string>(
    columns: I,
    nameColumn: NameColumn,
    valueColumn: ValueColumn,
  ): DataFrame<Unpivoted<F, f.Projection<F, f.Flat<I>>, NameColumn, ValueColumn>>;

  /**
   * Pairs the rows of two frames where a condition holds. An outer join makes the other side's columns nullable.
   *
   * @example
   * allUsers.join(allOrders, orders.user_id.eq(users.id), "left")
   */
  join<G extends Field, H extends f.How = "inner">(
    other: DataFrame<G>,
    on: f.JoinCondition<F, NoInfer<G>>,
    how?: H,
  ): DataFrame<f.Joined<F, G, H>>;
  /** Joins on the columns that have these names in both frames. The result has each of them once, first. */
  joinUsing<G extends Field, Name extends F["name"] & G["name"], H extends f.How = "inner">(
    other: DataFrame<G>,
    names: Name | readonly Name[],
    how?: H,
  ): DataFrame<f.JoinedUsing<F, G, Name, H>>;
  /** Pairs each row with each row of another frame. */
  crossJoin<G extends Field>(other: DataFrame<G>): DataFrame<f.Joined<F, G, "inner">>;
  /** Adds another frame's rows, matching columns by position and keeping duplicates. The names are this frame's. */
  union<G extends Field>(other: DataFrame<G>): DataFrame<f.UnitedByPosition<F, G>>;
  /** Adds another frame's rows, matching columns by name. With `allowMissingColumns`, one that a side lacks is null. */
  unionByName<G extends Field, Missing extends boolean = false>(
    other: DataFrame<G> & SameNames<F, G, NoInfer<Missing>>,
    options?: { readonly allowMissingColumns?: Missing },
  ): DataFrame<
    f.United<F | f.Without<G, F["name"]>, G | never, null> extends infer All extends Field
      ? f.United<All, F, null>
      : never
  >;
  /** Applies a function to this frame, so that your own steps chain like verbs. */
  transform<Out>(step: (frame: this) => Out): Out;

  /** Runs the query, and gives its rows as objects. */
  collect(this: f.Distinct<F>, options?: RunOptions): Promise<f.Row<F>[]>;
  /** The first row, or undefined if there is none. */
  first(this: f.Distinct<F>, options?: RunOptions): Promise<f.Row<F> | undefined>;
  /** The rows one by one, in flat memory. Leaving the loop stops the query, and other queries may run inside it. */
  stream(this: f.Distinct<F>, options?: RunOptions): AsyncIterable<f.Row<F>>;
  /**
   * The values of one column, or tuples of several.
   *
   * @example
   * const ids = await frame.collectCols(users.id);
   */
  collectCols<const I extends readonly f.Selectable<F>[]>(...items: I): Promise<f.Values<F, f.Flat<I>>[]>;
}

/** Nothing if two frames have the same names, or need not; else the message that the compiler shows. */
export type SameNames<
  F extends Field,
  G extends Field,
  Missing,
  Odd = Exclude<F["name"], G["name"]> | Exclude<G["name"], F["name"]>,
> = true extends Missing
  ? unknown
  : [Odd] extends [never]
    ? unknown
    : string extends F["name"] | G["name"]
      ? unknown
      : `only one frame has ${Odd & string}`;

/** The fields after `unpivot` of the fields `Taken`. */
export type Unpivoted<F extends Field, Taken extends Field, NameColumn extends string, ValueColumn extends string> =
  | Exclude<F, Taken>
  | Field<NameColumn, NameColumn, StringType<Taken["name"]>, never>
  | Field<ValueColumn, ValueColumn, Widest<Taken["type"]>, f.NullIfAny<Taken["null"]>>;

/** An item of `agg`: made of aggregates and of keys. */
export type AggItem<F extends Field, Keys extends readonly unknown[]> = f.Item<
  F,
  f.Reading<f.Projection<F, Keys>["id"] | Aggregated<F["id"] | "rows">>
>;

/** The fields that a callback sees under `rollup` or `cube`. */
export type WithKeysBlanked<F extends Field, Keys extends readonly unknown[], K extends Field = f.Projection<F, Keys>> =
  Exclude<F, K> | f.Blanked<Extract<F, K>>;

/** The fields of a result in which the keys may be rolled up, and so whatever is computed from them null. */
export type RolledUp<
  F extends Field,
  Keys extends readonly unknown[],
  Items extends readonly unknown[],
  K extends Field = f.Projection<F, Keys>,
> = f.Blanked<K> | Exclude<f.Projection<Exclude<F, K> | f.Blanked<K>, [...Keys, ...Items]>, { name: K["name"] }>;

/** Groups of rows that wait for `agg`. */
export interface Grouped<
  in out F extends Field,
  in out Keys extends readonly unknown[],
  Subtotals extends boolean = false,
> {
  /**
   * A row for each group: its keys, then these aggregates.
   *
   * @example
   * frame.groupBy(orders.user_id).agg(sum(orders.price).as("spent"))
   */
  agg<const I extends readonly AggItem<Subtotals extends true ? WithKeysBlanked<F, Keys> : F, Keys>[]>(
    ...items: I
  ): DataFrame<Subtotals extends true ? RolledUp<F, Keys, f.Flat<I>> : f.Projection<F, [...Keys, ...f.Flat<I>]>>;
  /**
   * Gives each of these values of a column its own result columns.
   *
   * @example
   * frame.groupBy(orders.user_id).pivot(orders.item, ["tea", "milk"]).agg(sum(orders.quantity))
   */
  pivot<const V extends readonly (string | number | bigint | boolean | null)[]>(
    column: f.OrCallback<F, F["name"] | f.Reading<F["id"]>>,
    values: V,
  ): Pivoted<F, Keys, `${V[number]}`, Subtotals>;
}

/** The fields that one aggregate makes under a pivot. */
export type PivotFields<F extends Field, Name extends string, V> = Name extends unknown
  ? f.Blanked<f.Computed<F, Name, V>>
  : never;
/** The fields that a list of aggregates makes under a pivot. */
export type PivotAll<
  F extends Field,
  Names extends string,
  Items,
  Shifted = Items extends readonly unknown[] ? [never, ...Items] : never,
  K = Exclude<keyof Shifted, keyof unknown[] | "0">,
> = Items extends readonly [infer Only]
  ? PivotFields<F, Names, Only>
  : K extends keyof Shifted
    ? PivotFields<F, `${Names}_${NameAt<Shifted[K], K>}`, Shifted[K]>
    : never;

/** Groups of rows with a pivot, that wait for `agg`. */
export interface Pivoted<
  in out F extends Field,
  in out Keys extends readonly unknown[],
  Names extends string,
  Subtotals extends boolean,
> {
  /** A row for each group, with a column for each value. With several aggregates, they are called `value_name`. */
  agg<const I extends readonly f.Item<F, f.Reading<Aggregated<F["id"] | "rows">>>[]>(
    ...items: I
  ): DataFrame<
    (Subtotals extends true ? f.Blanked<f.Projection<F, Keys>> : f.Projection<F, Keys>) | PivotAll<F, Names, f.Flat<I>>
  >;
}

/** The frame with exactly the columns of a table or a shape. */
export type DataFrameOf<Source extends TableInfo | Shape> = DataFrame<f.FieldsOf<Source>>;
/** A bound for functions that filter or sort any frame holding a table's columns. */
export type DataFrameWith<T extends TableInfo> = Rows<f.TableFields<T>>;
/** A frame whose columns only run time knows. Use `col` to give them types. */
export type UntypedDataFrame = DataFrame<f.UnknownField>;
/** One collected row of a frame. */
export type RowOf<Frame extends { readonly "~fields": Field }> = f.Row<Frame["~fields"]>;
