import test from "ava";
import { compareEngines } from "../differential/compare.js";
import { url } from "../support/session.js";

test("random expressions and plans give the same types, values and errors on both engines", async (t) => {
  const differences = [];
  const onDifference = (report) => differences.push(report);
  const tally = await compareEngines({ url, seed: 1, count: 600, plans: 25, onDifference });
  t.deepEqual(differences, []);
  t.like(tally, { expressions: 600, plans: 25 });
  t.true(tally.errors > 0);
});
