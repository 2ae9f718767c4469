// What the compiler knows about a frame's columns. Ids such as "users.score" tie columns to frames.
import type { Aggregated } from "../columns/aggregate.js";
import type { FromOne } from "../columns/core/nested.js";
import type {
  Column,
  Expr,
  Naming,
  NullableIf,
  NullOf,
  Peers,
  Ref,
  Returned,
  Shown,
  TypeOf,
} from "../columns/kinds.js";
import type { ShapeOf, TableInfo, tableInfo } from "../columns/table.js";
import type { CommonPair } from "../columns/widening.js";
import type { ArrayType, BooleanType, MapType, StructType } from "../types/spark-types.js";
import type { Nullness, Shape, SparkType, UnknownType } from "../types/typing.js";

/** A frame is a union of these. `N` holds `null` if it is nullable, and its id if an outer join made it so. */
export interface Field<
  out Id extends string = string,
  out Name extends string = string,
  out T extends SparkType = SparkType,
  out N extends Nullness = Nullness,
> {
  readonly id: Id;
  readonly name: Name;
  readonly type: T;
  readonly null: N;
}
/** Stands for all the columns that only run time knows. */
export type UnknownField = Field<string, string, UnknownType, null>;

/** The fields of a shape, with ids under a prefix. */
export type ShapeFields<Prefix extends string, S extends Shape, K = keyof S> = K extends string
  ? Field<`${Prefix}${K}`, K, S[K]["~bare"], S[K]["~null"]>
  : never;
/** The fields of a table. */
export type TableFields<T extends TableInfo> = ShapeFields<`${T[typeof tableInfo]["name"]}.`, ShapeOf<T>>;
/** The fields of a table or a shape. */
export type FieldsOf<Source> = Source extends TableInfo
  ? TableFields<Source>
  : Source extends Shape
    ? ShapeFields<"", Source>
    : never;

/** Whether a type has several members. */
export type IsUnion<X, All = X> = X extends unknown ? ([All] extends [X] ? false : true) : never;
/** A name that the compiler can see. */
export type KnownName<Name> = string extends Name ? never : Name;
/** `null` if there is any reason for it. */
export type NullIfAny<N> = [N] extends [never] ? never : null;
/** Fields by their names. */
export type ByName<F extends Field> = { [X in F as X["name"]]: X };
/** The fields of one name. */
export type Named<F extends Field, Name> = Name extends keyof ByName<F> ? Extract<ByName<F>[Name], Field> : never;
/** The fields of other names. */
export type Without<F extends Field, Name> = [Name & F["name"]] extends [never] ? F : Exclude<F, { name: Name }>;

/** A name that two columns have. Not a message in a string, which would pass for a plain value. */
export interface Ambiguous<Name> {
  readonly "~ambiguous": Name;
}

/** The `c` of a callback. */
export type Columns<F extends Field> = {
  readonly [X in F as KnownName<X["name"]>]: IsUnion<X> extends true
    ? Ambiguous<X["name"]>
    : Column<X["type"], NullIfAny<X["null"]>, Ref<X["name"]>, X["id"]>;
};

/** The JavaScript value of a field. */
export type FieldValue<X extends Field> = Shown<X["type"]["~value"] | NullIfAny<X["null"]>>;
/** A collected row. */
export type Row<F extends Field> = { [X in F as X["name"]]: FieldValue<X> } & {};

/** Applies a frame's outer joins to the nulls inside a built struct or array. */
export type Settled<T extends SparkType, Outer> = [Outer] extends [never]
  ? T
  : T extends { "~fields": infer S extends Shape }
    ? StructType<{ [K in keyof S]: SettledChild<S[K], Outer> }>
    : T["~kind"] extends "array"
      ? ArrayType<SettledChild<T["~element"], Outer>>
      : T["~kind"] extends "map"
        ? MapType<T["~key"], SettledChild<T["~element"], Outer>>
        : T;
/** {@link Settled}, with the child's own nullability. */
export type SettledChild<T extends SparkType, Outer> = NullableIf<
  Settled<T["~bare"], Outer>,
  NullIfAny<T["~null"] & (null | Outer)>
>;

/** The field that a computed value makes. */
export type Computed<F extends Field, Name extends string, V> = string extends Name
  ? UnknownField
  : Field<Name, Name, Settled<TypeOf<V>, F["null"] & string>, NullIfAny<NullOf<V> & (null | F["null"])>>;
/** The fields that an object of computed values makes. */
export type ComputedAll<F extends Field, Values, K = keyof Values> = K extends keyof Values & string
  ? Computed<F, K, Returned<Values[K]>>
  : never;

/** The field that one item of `select` makes. */
export type Picked<F extends Field, V, Position> = V extends string
  ? string extends F["name"]
    ? Field<V, V, UnknownType, null>
    : Named<F, V>
  : V extends Expr
    ? [V["~name"]] extends [never]
      ? Computed<F, `col${Position & string}`, V>
      : V["~name"] extends Ref<infer Name>
        ? Kept<F, Name, V>
        : Computed<F, V["~name"] & string, V>
    : never;
/** The field that a bare reference keeps. */
export type Kept<F extends Field, Name extends string, V extends Expr> = string extends F["id"]
  ? Field<V["~reads"], Name, V["~type"], V["~null"] & null>
  : Extract<Named<F, Name>, { id: V["~reads"] }>;
/** {@link Picked} for each of a tuple whose keys count from "1". */
export type Selected<F extends Field, Items, K = Exclude<keyof Items, keyof unknown[] | "0">> = K extends keyof Items
  ? Picked<F, Items[K], K>
  : never;
/** The fields that a list of items makes. */
export type Projection<F extends Field, Items extends readonly unknown[]> = number extends Items["length"]
  ? UnknownField
  : Selected<F, FromOne<Items>>;

/** Any column that reads only these fields. */
export type Reading<R> = Expr<SparkType, Nullness, Naming, R>;
/** A boolean column that reads only these fields. */
export type Condition<R> = Expr<BooleanType, Nullness, Naming, R>;
/** A value, or a callback that gives it. */
export type OrCallback<F extends Field, V> = Shown<V | ((c: Columns<F>) => V)>;
/** One argument of a verb that takes a list. The `[]` makes a returned array a tuple. */
export type Item<F extends Field, V> = Shown<V | ((c: Columns<F>) => V | readonly V[] | [])>;
/** An item of `select`. */
export type Selectable<F extends Field> = Shown<Item<F, F["name"] | Reading<F["id"] | Aggregated<F["id"] | "rows">>>>;
/** An item of `groupBy`. */
export type Key<F extends Field> = Shown<Item<F, F["name"] | Reading<F["id"]>>>;
/** A column of the frame, by name or as a bare reference. */
export type Reference<F extends Field> = Shown<Item<F, F["name"] | Expr<SparkType, Nullness, Ref<string>, F["id"]>>>;

/** The arguments of a verb, with each callback replaced by what it returns. */
export type Flat<Items extends readonly unknown[]> = [Extract<Items[number], (...args: never) => unknown>] extends [
  never,
]
  ? Items
  : Items extends readonly [infer Head, ...infer Rest]
    ? Returned<Head> extends infer Out
      ? Out extends readonly unknown[]
        ? [...Out, ...Flat<Rest>]
        : [Out, ...Flat<Rest>]
      : never
    : Items;

/** The kinds of join. */
export type How = "inner" | "left" | "right" | "full" | "semi" | "anti";
/** Fields that an outer join or a rollup may have made null. */
export type Blanked<F extends Field> = F extends Field
  ? Field<F["id"], F["name"], F["type"], F["null"] | F["id"]>
  : never;
/** The fields of both sides of a join. */
export type Sides<L extends Field, R extends Field, H extends How> =
  | (H extends "right" | "full" ? Blanked<L> : L)
  | (H extends "semi" | "anti" ? never : H extends "left" | "full" ? Blanked<R> : R);
/** Two fields with one id would merge in the union, and the clash would go unseen. */
export type Apart<F extends Field, Shared, Side extends string> = [Shared] extends [never]
  ? F
  : F extends { id: Shared }
    ? Field<`${Side} ${F["id"]}`, F["name"], F["type"], F["null"]>
    : F;
/** The fields of a join. */
export type Joined<
  L extends Field,
  R extends Field,
  H extends How,
  Shared = KnownName<L["id"]> & KnownName<R["id"]>,
> = H extends "semi" | "anti" ? L : Sides<Apart<L, Shared, "left">, Apart<R, Shared, "right">, H>;
/** The condition of a join. */
export type JoinCondition<L extends Field, R extends Field, On = Condition<L["id"] | R["id"]>> = Shown<
  On | ((left: Columns<L>, right: Columns<R>) => On)
>;
/** The fields of a join on equal names: one of each name, then the rest. */
export type JoinedUsing<L extends Field, R extends Field, Names, H extends How> = H extends "semi" | "anti"
  ? L
  : | (H extends "full"
        ? United<Named<L, Names>, R>
        : H extends "right"
          ? Restated<Named<L, Names>, R>
          : Named<L, Names>)
    | Joined<Without<L, Names>, Without<R, Names>, H>;
/** Fields with the types that the same names have in another frame. */
export type Restated<F extends Field, G extends Field> = F extends Field
  ? Field<F["id"], F["name"], Named<G, F["name"]>["type"], NullIfAny<Named<G, F["name"]>["null"]>>
  : never;

/** Fields widened by those of the same names in another frame, or made nullable by `Unmatched` if it has none. */
export type United<F extends Field, G extends Field, Unmatched extends Nullness = never> = F extends Field
  ? [Named<G, F["name"]>] extends [never]
    ? Field<F["id"], F["name"], F["type"], F["null"] | (Unmatched & F["id"]) | (Unmatched & null)>
    : Field<
        F["id"],
        F["name"],
        CommonPair<F["type"], Expr<Named<G, F["name"]>["type"]>>,
        F["null"] | ([Named<G, F["name"]>["null"]] extends [never] ? never : null | F["id"])
      >
  : never;

/** The compiler does not know the order of fields, so one with no namesake may meet any of the other frame's spare ones. */
export type UnitedByPosition<F extends Field, G extends Field, Spare extends Field = Without<G, F["name"]>> = [
  Spare,
] extends [never]
  ? United<F, G>
  : F extends { name: G["name"] }
    ? United<F, G>
    : United<F, Partner<F, Spare>>;
/** Those of some fields whose type can meet that of `F`, as one field of its name. */
export type Partner<
  F extends Field,
  Spare extends Field,
  Found extends Field = Extract<Spare, { type: Extract<Peers<F["type"]>[F["type"]["~kind"]], Expr>["~type"] }>,
> = [Found] extends [never]
  ? Field<string, F["name"], F["type"], Spare["null"]>
  : Field<string, F["name"], Found["type"], Found["null"]>;

/** Fields that have no nulls left. */
export type Filled<F extends Field, Chosen> = F extends Chosen & Field
  ? Field<F["id"], F["name"], F["type"], never>
  : F;

/** The names that two fields have. */
export type Repeated<F extends Field, Index = ByName<F>> = {
  [K in keyof Index]: IsUnion<Index[K]> extends true ? K : never;
}[keyof Index];
/** The `this` of whatever returns rows as objects. */
export type Distinct<F extends Field> = [Repeated<F>] extends [never]
  ? unknown
  : `two columns are called ${Repeated<F> & string}: select, drop or rename one`;
/** The JavaScript value of one item. */
export type ValueIn<F extends Field, V> = V extends { "~name": infer Name }
  ? FieldValue<string extends Name ? Computed<F, "", V> : Picked<F, V, "1">>
  : FieldValue<Picked<F, V, "1">>;
/** What `collectCols` gives for each row: a value, or a tuple of several. */
export type Values<F extends Field, Items> = Items extends readonly [infer Only]
  ? ValueIn<F, Only>
  : { -readonly [K in keyof Items]: ValueIn<F, Items[K]> };
/** The column of a frame that has just one. */
export type OnlyColumn<F extends Field> =
  true extends IsUnion<F>
    ? "a frame of several columns: select one"
    : Expr<F["type"], NullIfAny<F["null"]>, never, never>;
