// What `npm start` runs: typed rows into an SQLite file, and a typed query out of it.
import { IntegerType, openSession, sum, when } from "doric-gen";
import { orders, users } from "../generated/index.js";
import { User } from "./codecs.js";

const url = process.argv[2] ?? "quickstart.db";
const session = await openSession(url);

// Overwriting lets the example run again, on either engine.
await session
  .createDataFrame(users, [
    { id: 1n, user: new User("Jane", "Doe"), state: "single", score: 5 },
    { id: 2n, user: new User("John", "Doe"), state: "married", score: 3 },
    { id: 3n, user: new User("Ada", "Lee"), state: "married", score: 9 },
  ])
  .write.table(users, { mode: "overwrite" });
await session
  .createDataFrame(orders, [
    { id: 1n, user_id: 1n, item: "tea", quantity: 2, price: "4.20", placed: "2024-02-28" },
    { id: 2n, user_id: 1n, item: "jam", quantity: 1, price: "3.10", placed: "2024-02-29" },
    { id: 3n, user_id: 3n, item: "tea", quantity: 5, price: "4.20", placed: "2024-03-01" },
  ])
  .write.table(orders, { mode: "overwrite" });

const bonus = when(IntegerType).caseW(users.state.eq("single"), users.score.times(2)).otherwise(users.score.times(12));

const report = session
  .table(users)
  .filter(users.user.surname().eq("Doe"))
  .join(session.table(orders), orders.user_id.eq(users.id), "left")
  .groupBy(users.user, bonus.as("bonus"))
  .agg(sum(orders.price.times(orders.quantity)).as("spent"))
  .orderBy(users.user);

await report.show();
// Each row is { user: User; bonus: number; spent: string | null }.
for (const { user, spent } of await report.collect()) console.log(`${user.name} spent ${spent ?? "nothing"}`);

await session.close();
