// Everyday queries over the sample tables, with the exact type of each result. The file is checked, never run.
import * as d from "doric-gen";
import { assertFrameEqual } from "doric-gen/testing";
import { User, UserType } from "../../examples/codecs.js";
import { events, orders, users } from "../../generated/index.js";
import type { EventsRow, OrdersRow, UsersInput, UsersRow } from "../../generated/index.js";
import { is, session } from "./exact.js";

const people = session.table(users);
const bought = session.table(orders);
const ada = new User("Ada", "Lee");
const buyer = orders.user_id.eq(users.id);

// A generated row type is what the table gives, and can be written back.
is<UsersRow[]>()(await people.collect());
is<OrdersRow | undefined>()(await bought.first());
for await (const event of session.table(events).stream()) is<EventsRow>()(event);
await session.insert(users, await people.collect());
await session.insert(users, [{ id: 1, user: ada, state: "single", score: 1 } satisfies UsersInput]);
await session.update(users, { score: users.score.times(2), email: null }, (c) => c.id.eq(1));
is<string[]>()(await (await session.read.csv("orders.csv", { schema: orders })).collectCols(orders.price));

// Custom types
is<[string, User, User[], { user: User }][]>()(
  await people.collectCols(users.user.surname(), d.lit(ada, UserType), d.array(users.user, ada), d.struct(users.user)),
);
is<{ state: "single" | "relation" | "married"; least: User | null }[]>()(
  await people.groupBy(users.state).agg(d.min(users.user).as("least")).collect(),
);

// Conditions and nested values
const grade = d.when(d.StringType).caseW(users.score.gt(5), "high");
is<[string, string | null, string, string | null, string[] | null][]>()(
  await people.collectCols(
    grade.otherwise("low"),
    grade.otherwiseNull(),
    d.coalesce(users.email, ""),
    users.address.city,
    users.pets.sortBy(d.desc("age")).transform((pet) => pet.name),
  ),
);

// Verbs
const few = people.select(users.id, "email");
is<{ id: bigint; col2: number }[]>()(await people.select(users.id, users.score.negate()).collect());
is<{ id: bigint; email: number | null }[]>()(await few.withColumn("email", users.email.length()).collect());
is<{ key: bigint }[]>()(await few.drop(users.email).withColumnRenamed("id", "key").collect());
is<{ place: number; running: bigint | null }[]>()(
  await people
    .select(
      d
        .rowNumber()
        .over({ orderBy: [users.id] })
        .as("place"),
      d.sum(users.score).over({}).as("running"),
    )
    .collect(),
);

// An outer join makes the other side nullable, through any function.
const joined = people.join(bought, buyer, "left");
const initial = (text: d.StringColumn) => text.substring(1, 1);
is<[bigint, string | null, number, { quantity: number | null }][]>()(
  await joined.collectCols(users.id, initial(orders.item), d.coalesce(orders.quantity, 0), d.struct(orders.quantity)),
);
is<[string | null, string][]>()(await people.join(bought, buyer, "right").collectCols(users.user.name(), orders.item));
const boss = d.alias(users, "boss");
is<(User | null)[]>()(await people.join(session.table(boss), users.boss_id.eq(boss.id), "left").collectCols(boss.user));

// Steps of one's own
const leaders = <Frame extends d.DataFrameWith<typeof users>>(frame: Frame) => frame.orderBy(users.score.desc());
is<(string | null)[]>()(await joined.transform(leaders).collectCols(orders.item));

// Tables that are declared in code, or found at run time
const totals = d.tableOf("totals", { day: d.DateType, visits: d.nullable(d.LongType) }, { key: ["day"] });
await session.upsert(totals, [{ day: "2024-01-01" }]);
is<{ day: string; visits: bigint | null }[]>()(await session.table(totals).collect());
is<{ age: number; city: unknown }[]>()(await (await session.table("other")).select(d.colInt("age"), "city").collect());
await assertFrameEqual(few, [{ id: 1n, email: null }]);

// @ts-expect-error a fraction is no int
users.score.plus(0.5);
// @ts-expect-error numbers have no text methods
users.score.trim();
// @ts-expect-error a date is not text
orders.placed.eq(orders.item);
// @ts-expect-error this cast can fail
orders.item.cast(d.LongType);
// @ts-expect-error a User is not its storage
users.user.eq("Ada#Lee");
// @ts-expect-error the enum has no such value
users.state.eq("engaged");
// @ts-expect-error the struct has no such field
void users.address.street;
// @ts-expect-error the cases are unfinished
people.select(grade);
// @ts-expect-error a condition is boolean
people.filter(users.email);
// @ts-expect-error the frame has no such column
people.select((c) => c.points);
// @ts-expect-error the column was not selected
few.filter(users.score.gt(1));
// @ts-expect-error the column is another table's
people.select(orders.id);
// @ts-expect-error the column is neither a key nor aggregated
people.groupBy("state").agg(users.score);
// @ts-expect-error an aggregate cannot filter rows
people.filter(d.count().gt(1));
// @ts-expect-error a window function needs its window
people.select(d.rowNumber());
// @ts-expect-error two columns are called id
await joined.collect();
// @ts-expect-error the function takes no null
initial(users.email);
// @ts-expect-error the frame lacks the columns of users
leaders(bought);
// @ts-expect-error only one side has email
few.unionByName(people.select("id"));
// @ts-expect-error only one side has the name to join on
few.joinUsing(bought, "item");
// @ts-expect-error a number cannot fill text
few.fillNulls({ email: 0 });
// @ts-expect-error a scalar subquery has one column
d.scalar(few);
// @ts-expect-error the branches differ in type
d.iff(users.score.gt(1), users.score, users.email);
// @ts-expect-error a generator makes rows, so it cannot filter them
people.filter(users.pets.explode().age.gt(1));
// @ts-expect-error a map cannot be compared
d.map(["a", 1]).eq(d.map(["a", 1]));
// @ts-expect-error the key is no column
d.tableOf("totals", { day: d.DateType }, { key: ["date"] });
// @ts-expect-error a required field is missing
await session.insert(totals, [{ visits: 1 }]);
// @ts-expect-error the column takes no null
await session.update(users, { score: users.pets.size() }, users.id.eq(1));
// @ts-expect-error an expected row lacks a column
await assertFrameEqual(few, [{ id: 1n }]);
