// A library of queries emits declarations, so every type that is inferred here must have a public name.
import * as d from "doric-gen";
import { UserType } from "../../examples/codecs.js";
import { events, orders, users } from "../../generated/index.js";
import { session } from "./exact.js";

export const types = [d.StringType.oneOf("a"), d.parseType("int"), d.TimestampMicrosType, d.JsonType<1>(), UserType];
export const tables = [d.alias(users, "boss"), d.tableOf("t", { a: d.IntegerType }), d.schemaOf(events)] as const;
export const columns = {
  own: [users.user, users.user.surname(), users.address, users.score.plus(1).as("next"), users.id.desc(), d.desc("a")],
  built: [d.struct(users.id, users.email), d.array(users.id), d.map(["a", users.id]), users.pets.zipWithIndex()],
  text: [users.email.fromJson(d.StructType({ a: d.IntegerType })), d.sql`1`, d.col("a", d.DateType)],
  unfinished: [d.when(d.StringType), users.id.matches(d.StringType), d.matchToType("a", d.StringType), d.rowNumber()],
  spanning: [d.sum(users.score), d.collectList(users.user), d.lag(users.id).over({}), users.pets.posExplode()],
} as const;

const joined = session.table(users).join(session.table(orders), orders.user_id.eq(users.id), "left");
export const grouped = joined.rollup(users.state);
export const pivoted = joined.groupBy(users.state).pivot(orders.item, ["tea"]);
export const frames = [joined, grouped.agg(d.count()), pivoted.agg(d.count()), await session.table("t")] as const;
export const doors = [session.read, session.read.csv, joined.write, joined.select, session.insert] as const;
export const rows = await joined.select(users.user, d.struct(orders.item)).collect();

export const initial = (text: d.StringColumn) => text.substring(1, 1);
export const orBlank = <C extends d.ColumnOf<d.Nullable<d.StringType>>>(text: C) => d.coalesce(text, "");
export const level = (frame: d.DataFrameOf<typeof users>) => frame.withColumn("level", users.score.div(10));
export const SetType = <T extends d.SparkType>(element: T) =>
  d.ArrayType(element).customType("Set", { decode: (items) => new Set(items), encode: (set) => [...set] });
