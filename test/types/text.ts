// The types of the text, time, JSON and CSV functions. The file is checked, never run.
import * as d from "doric-gen";
import { holds, type Equal } from "./exact.js";

const text = d.col("text", d.StringType);
const maybe = d.col("maybe", d.nullable(d.StringType));
const count = d.col("count", d.nullable(d.IntegerType));
const bytes = d.col("bytes", d.BinaryType);
const day = d.col("day", d.DateType);
const time = d.col("time", d.TimestampType);
const local = d.col("local", d.TimestampNTZType);

holds<string>()(d.concat(text, "-").trim().substring(1, 2).upper());
holds<string | null>()(d.concat(text, maybe));
holds<string>()(d.concatWs(",", text, maybe));
holds<string | null>()(d.concatWs(maybe, text));
holds<string>()(d.ds`<${maybe}>`);
holds<string>()(d.formatString("%s %d", maybe, 1));
holds<string | null>()(text.substring(1, count));
holds<number>()(text.locate("a", count));
holds<string[]>()(text.split(","));
holds<boolean | null>()(text.like(maybe));
holds<Uint8Array | null>()(text.unHex());
holds<number>()(bytes.length());
holds<string>()(text.sha2(256));
holds<string | null>()(bytes.sha2(1));

holds<string>()(day.truncate("month"));
holds<string | null>()(day.truncate("hour"));
holds<Date>()(local.truncate("hour"));
holds<Date | null>()(time.truncate(text));
holds<number>()(time.diff("2024-01-01"));
holds<Date>()(d.lit(1).timestampSeconds());
holds<Date | null>()(d.lit(1.5).timestampSeconds());
holds<Date | null>()(text.tryToTimestamp());
holds<{ start: string; end: string }>()(local.window("1 hour"));

const EventType = d.StructType({ id: d.LongType, tags: d.ArrayType(d.StringType) });
holds<{ id: bigint | null; tags: (string | null)[] | null } | null>()(text.fromJson(EventType));
holds<bigint | null>()(text.fromJson(EventType).id);
holds<Map<string, number | null> | null>()(text.fromJson(d.MapType(d.StringType, d.IntegerType)));
holds<string>()(d.struct(text, maybe).toCsv({ sep: ";" }));
holds<string | null>()(d.struct(maybe).toCsv());

declare const frame: d.UntypedDataFrame;
export const tuple = frame.select(text.jsonTuple("a", "b"));
export const fields: Equal<d.RowOf<typeof tuple>, { c0: string | null; c1: string | null }> = true;

// @ts-expect-error: a number is not text
d.concat(text, count);
// @ts-expect-error: a position is an int
text.substring(d.lit(1n));
// @ts-expect-error: bytes have no case
bytes.upper();
// @ts-expect-error: a date has no hour
day.hour();
// @ts-expect-error: a time without a zone is no instant
local.unixMillis();
// @ts-expect-error: JSON is read as a nested type
text.fromJson(d.IntegerType);
// @ts-expect-error: options are strings
d.array(1).toJson({ pretty: true });
// @ts-expect-error: several columns cannot have one name
text.jsonTuple("a", "b").as("both");
