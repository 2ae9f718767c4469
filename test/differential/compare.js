// Runs random expressions and plans on SQLite and on Spark, and reports where they differ.
import { openSession } from "doric-gen";
import { COLUMNS, Expressions, sound } from "./expressions.js";
import { catalogue, setFixedTime } from "./internals.js";
import { spell } from "./outcomes.js";
import { planDifference, randomPlan } from "./plans.js";
import { Round } from "./round.js";
import { randomFrom } from "./values.js";

/** How many expressions share a table, and how many of each shape share a query. */
const ROUND_SIZE = 400;
const BATCH_SIZES = { scalar: 100, grouped: 20, whole: 20, empty: 20, window: 8 };
const TRIES = 200;

/** One partition and a stable sort give rows an order, as on SQLite. Generating code for a few rows would take most of the time. */
const SETTINGS = {
  "spark.sql.sort.enableRadixSort": false,
  "spark.sql.leafNodeDefaultParallelism": 1,
  "spark.sql.shuffle.partitions": 1,
};
const INTERPRETED = {
  "spark.sql.codegen.wholeStage": false,
  "spark.sql.codegen.factoryMode": "NO_CODEGEN",
  "spark.sql.adaptive.enabled": false,
};
const GENERATED = {
  "spark.sql.optimizer.excludedRules": "org.apache.spark.sql.catalyst.optimizer.ConvertToLocalRelation",
};

function draw(expressions, fn) {
  const { random } = expressions;
  for (let tries = 0; tries < TRIES; tries++) {
    const depth = random.pick([1, 1, 2, 2, 3]);
    const windowed = fn.windowOnly || (!fn.groupOnly && random.chance(0.3));
    const [shape, expression] = catalogue.scalars.includes(fn)
      ? ["scalar", expressions.call(fn, depth)]
      : windowed
        ? ["window", expressions.window(fn, depth)]
        : [
            random.pick(["grouped", "grouped", "grouped", "whole", "whole", "empty"]),
            sound(expressions.aggregate(fn, depth)),
          ];
    if (expression) return { shape, expression };
  }
  return undefined;
}

async function compareRound(random, functions, { sessions, codegen, tally, found }) {
  const round = new Round(random, sessions);
  const expressions = new Expressions(random, COLUMNS);
  // Spark reorders rows for an aggregate of distinct values, so those that depend on the order go apart.
  const batches = Object.keys(BATCH_SIZES).flatMap((shape) =>
    [true, false].map((ordered) => ({ shape, ordered, items: [] })),
  );
  const flush = async ({ shape, items }) => {
    for (const expression of await round.disagreements(shape, items.splice(0))) {
      const smallest = await round.smallest(shape, expression);
      found(smallest ? round.report(smallest) : `${spell(expression)}\n    differs only among other rows or columns`);
    }
  };
  for (const fn of functions) {
    const { shape, expression } = draw(expressions, fn) ?? {};
    if (!expression) {
      found(`${fn.name}\n    No arguments fit it. Give its parameters \`examples\`, or it \`exampleOptions\`.`);
      continue;
    }
    const { shared, alone: failing, refused } = await round.prepare(shape, expression);
    // Spark's optimizer may remove the very part that fails, so only its interpreter is asked for errors.
    const alone = codegen ? [] : failing;
    tally[refused ? "refused" : "expressions"]++;
    tally.errors += alone.length;
    const smallest = await round.smallest(shape, expression, alone);
    const batch = batches.find((each) => each.shape === shape && each.ordered === !!fn.orderSensitive);
    if (smallest) found(round.report(smallest));
    else if (shared && batch.items.push(shared) >= BATCH_SIZES[shape]) await flush(batch);
  }
  for (const batch of batches) await flush(batch);
}

/**
 * Compares `count` expressions and `plans` plans, calls `onDifference` with a report of each difference, and gives the
 * numbers of what ran. The outermost functions take turns; `only` is a pattern for their names.
 */
export async function compareEngines({ url, seed, count, plans, only = /./, codegen = false, onDifference }) {
  const functions = [...catalogue.scalars, ...catalogue.aggregates].filter((fn) => !fn.volatile && only.test(fn.name));
  if (functions.length === 0) throw new Error(`No function's name matches ${only}.`);
  const spark = { ...SETTINGS, ...(codegen ? GENERATED : INTERPRETED) };
  const sessions = { local: await openSession(), remote: await openSession(url, { spark }) };
  const tally = { expressions: 0, errors: 0, refused: 0, plans: 0, differences: 0 };
  const found = (report) => (tally.differences++, onDifference(report));
  setFixedTime(1_709_210_096_789_012n);
  try {
    // What SQLite refuses by name does not count, unless it refuses nearly everything.
    for (let drawn = 0; tally.expressions < count && drawn < 4 * count;) {
      const random = randomFrom(seed * 1e6 + drawn);
      const size = Math.min(ROUND_SIZE, Math.max(40, functions.length * 10), count - tally.expressions);
      const turn = Array.from({ length: size }, () => functions[drawn++ % functions.length]);
      await compareRound(random, turn, { sessions, codegen, tally, found });
    }
    for (; tally.plans < plans; tally.plans++) {
      const report = await planDifference(randomPlan(randomFrom(-seed * 1e6 - tally.plans), sessions.local), sessions);
      if (report) found(report);
    }
    return tally;
  } finally {
    setFixedTime(undefined);
    await Promise.all([sessions.local.close(), sessions.remote.close()]);
  }
}
