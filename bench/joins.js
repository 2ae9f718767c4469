// Equality joins without indexes, beside the plain inner join. Each must give the count that a Set gives.
import assert from "node:assert/strict";
import * as d from "doric-gen";
import { line, race, times } from "./measure.js";

const SIZE = 50_000;
const a = d.tableOf("a", { key: d.nullable(d.IntegerType), x: d.IntegerType });
const b = d.tableOf("b", { other: d.nullable(d.IntegerType), y: d.IntegerType });

export async function joins() {
  const session = await d.openSession();
  const [lefts, rights] = [
    times(SIZE, (index) => ((index * 7919) % SIZE) * 2),
    times(SIZE, (index) => ((index * 104_729) % SIZE) * 3),
  ];
  await session.insert(
    a,
    lefts.map((key) => ({ key, x: 1 })),
  );
  await session.insert(
    b,
    rights.map((other) => ({ other, y: 2 })),
  );
  const known = new Set(rights);
  const matches = lefts.filter((key) => known.has(key)).length;
  const counts = {
    inner: matches,
    left: SIZE,
    right: SIZE,
    full: 2 * SIZE - matches,
    semi: matches,
    anti: SIZE - matches,
  };
  const conditions = {
    plain: a.key.eq(b.other),
    "null-safe": a.key.eqNullSafe(b.other),
    computed: a.key.plus(a.x).eq(b.other.plus(1)),
    text: a.key.cast(d.StringType).eq(b.other.cast(d.StringType)),
    "two keys": a.key.eq(b.other).and(a.x.eq(b.y.minus(1))),
    "further test": a.key.eq(b.other).and(a.x.lt(b.y)),
  };
  const sides = {};
  for (const [keys, on] of Object.entries(conditions)) {
    for (const [how, expected] of Object.entries(counts)) {
      sides[`${how}, ${keys}`] = {
        run: () => session.table(a).join(session.table(b), on, how).count(),
        answer: (count) => assert.equal(count, expected),
      };
    }
  }
  const figures = await race(sides, { rounds: 5 });
  if (process.env.BENCH_DETAIL) console.table(figures);
  const [slowest, ours] = Object.entries(figures).sort(([, x], [, y]) => y - x)[0];
  return line(
    `Slowest of 36 joins, 50,000 × 50,000 (${slowest})`,
    { ours, "inner join": figures["inner, plain"] },
    "inner join",
    5,
  );
}
