// A job that is tested on SQLite in milliseconds, and run on Spark unchanged.
// node dist/examples/best-customers.js sc://host:15002
import { pathToFileURL } from "node:url";
import { DecimalType, denseRank, LongType, IntegerType, openSession, StringType, sum, tableOf } from "doric-gen";
import type { DataFrameOf, Session } from "doric-gen";
import { orders, users } from "../generated/index.js";

export const bestCustomers = tableOf("best_customers", {
  state: StringType,
  place: IntegerType,
  id: LongType,
  spent: DecimalType(18, 2),
});

/** The two customers who spent most in each state. It knows nothing of where its rows come from. */
export function ranking(customers: DataFrameOf<typeof users>, purchases: DataFrameOf<typeof orders>) {
  return customers
    .join(purchases, orders.user_id.eq(users.id))
    .groupBy(users.state, users.id)
    .agg(sum(orders.price.times(orders.quantity)).as("spent"))
    .withColumn("place", (c) => denseRank().over({ partitionBy: [c.state], orderBy: [c.spent.desc()] }))
    .filter((c) => c.place.lte(2));
}

/** Ranks the session's own tables, and stores the result. */
export async function run(session: Session): Promise<void> {
  await ranking(session.table(users), session.table(orders)).write.table(bestCustomers, { mode: "overwrite" });
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? "").href) {
  const session = await openSession(process.argv[2] ?? "quickstart.db");
  await run(session);
  await session.table(bestCustomers).orderBy("state", "place").show();
  await session.close();
}
