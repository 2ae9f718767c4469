// npm run differential -- [--count 1000] [--plans N] [--seed 1] [--only NAME,NAME] [--codegen] [--engine URL]
import { parseArgs } from "node:util";
import { withSpark } from "../../scripts/spark-server.js";
import { compareEngines } from "./compare.js";

const text = { type: "string" };
const { values: flags } = parseArgs({
  options: { count: text, plans: text, seed: text, only: text, engine: text, codegen: { type: "boolean" } },
});

function whole(name, fallback) {
  if (flags[name] === undefined) return fallback;
  if (/^\d+$/.test(flags[name])) return Number(flags[name]);
  console.error(`--${name} takes a whole number.`);
  return process.exit(2);
}

const count = whole("count", 1000);
const options = {
  count,
  plans: whole("plans", flags.only ? 0 : Math.ceil(count / 50)),
  seed: whole("seed", 1),
  only: flags.only && new RegExp(`^(?:${flags.only.replaceAll(",", "|")})$`),
  codegen: flags.codegen,
  onDifference: (report) => console.log(`DIFFERENT ${report}\n`),
};
const tally = await withSpark((url) => compareEngines({ ...options, url }), flags.engine);
console.log(
  `${tally.expressions} expressions (with ${tally.errors} errors compared; ${tally.refused} more refused by SQLite)`,
  `and ${tally.plans} plans, seed ${options.seed}: ${tally.differences} differences`,
);
process.exitCode = tally.differences === 0 && tally.expressions === count ? 0 : 1;
