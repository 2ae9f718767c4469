// node dist/examples/vendor-csv.js PRICES.csv APP.db
// Checks a vendor's price list and upserts its good rows into the `products` table of an application's SQLite file.
// It prints each row that it leaves out, and then exits with 1.
import { count, openSession, tableOf, type BadRow } from "doric-gen";
import { BooleanType, DateType, DecimalType, nullable, StringType } from "doric-gen";

// The application's table may have more columns. They keep their values, or get their defaults.
const products = tableOf(
  "products",
  {
    sku: StringType,
    name: StringType,
    price: DecimalType(10, 2),
    in_stock: BooleanType,
    restock_on: nullable(DateType),
  },
  { key: ["sku"] },
);

const [priceList, database] = process.argv.slice(2);
if (priceList === undefined || database === undefined) {
  console.error("Usage: vendor-csv PRICES.csv APP.db");
  process.exit(2);
}

const session = await openSession(database);
try {
  const unreadable: BadRow[] = [];
  const offers = await session.read.csv(priceList, {
    schema: products,
    trim: true,
    onBadRow: (row) => unreadable.push(row),
  });
  const counted = offers.withColumn("copies", count().over({ partitionBy: [products.sku] })).cache();
  const sound = counted.withColumn("sound", (c) => c.copies.eq(1).and(c.price.gt("0")));

  const { inserted, updated, unchanged } = await session.upsert(
    products,
    sound.filter((c) => c.sound).drop("copies", "sound"),
  );
  console.log(`${inserted} added, ${updated} changed, ${unchanged} unchanged`);

  const doubtful = await sound
    .filter((c) => c.sound.not())
    .orderBy("sku", "price")
    .collect();
  for (const { message } of unreadable) console.log(message);
  for (const { sku, price, copies } of doubtful) {
    console.log(`${sku} at ${price}: ${copies > 1 ? `listed ${copies} times` : "the price must be above zero"}.`);
  }
  process.exitCode = unreadable.length + doubtful.length > 0 ? 1 : 0;
} finally {
  await session.close();
}
