// node dist/examples/sessionise.js EVENTS VISITS [ENGINE]
// Groups a Parquet folder of page views, partitioned by day, into visits: runs of views at most 30 minutes apart.
// ENGINE is ":memory:" by default, or a Spark server such as sc://localhost:15002.
import { count, lag, max, min, openSession, sum, when } from "doric-gen";
import { DateType, IntegerType, LongType, StringType, TimestampType, type DataFrameOf } from "doric-gen";

const LONGEST_PAUSE_MS = 30 * 60 * 1000;
const views = { user: LongType, page: StringType, at: TimestampType, day: DateType };

function visitsOf(frame: DataFrameOf<typeof views>) {
  return frame
    .withColumn("previous", (c) => lag(c.at).over({ partitionBy: [c.user], orderBy: [c.at] }))
    .withColumn("starts", (c) => {
      const pause = c.at.unixMillis().minus(c.previous.unixMillis());
      return when(IntegerType).caseW(pause.lte(LONGEST_PAUSE_MS), 0).otherwise(1);
    })
    .withColumn("visit", (c) => sum(c.starts).over({ partitionBy: [c.user], orderBy: [c.at] }))
    .groupBy("user", "visit")
    .agg((c) => [min(c.at).as("started"), max(c.at).as("ended"), count().as("views"), min(c.day).as("day")]);
}

const [input, output, engine] = process.argv.slice(2);
if (input === undefined || output === undefined) {
  console.error("Usage: sessionise EVENTS VISITS [ENGINE]");
  process.exit(2);
}

const session = await openSession(engine);
try {
  const visits = visitsOf(await session.read.parquet(input, { schema: views }));
  await visits.write.parquet(output, { mode: "overwrite", partitionBy: ["day"] });
} finally {
  await session.close();
}
