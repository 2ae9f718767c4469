import test from "ava";
import { DoricError, parseType } from "doric-gen";
import { AWKWARD, Random } from "../files/random.js";

const SAMPLES = [
  "array<struct<a:int,`b c`:map<string,decimal(10,2)>>>",
  "struct<a:varchar(5) NOT NULL COMMENT 'it\\'s',b:interval day to second>",
  "id BIGINT NOT NULL, name STRING COLLATE UTF8_LCASE, /* note */ at TIMESTAMP_NTZ -- end",
];
const PIECES = [
  ...AWKWARD,
  ..."<>(),:`'\"\\ ",
  "array<",
  "struct<",
  "map<",
  "decimal(",
  "9".repeat(30),
  "-1",
  "/*",
  "\ud800",
];

test("damaged DDL gives a type or a clear error", (t) => {
  const random = new Random(1);
  const outcomes = { parsed: 0, refused: 0 };
  for (let round = 0; round < 5000; round++) {
    let text = random.pick(SAMPLES);
    for (let edits = random.below(3); edits >= 0; edits--) {
      const at = random.below(text.length + 1);
      text = text.slice(0, at) + random.pick(["", random.pick(PIECES)]) + text.slice(at + random.below(5));
    }
    try {
      JSON.stringify([parseType(text).simpleString(), parseType(text).toSparkJson()]);
      outcomes.parsed++;
    } catch (error) {
      if (!(error instanceof DoricError)) t.fail(`${JSON.stringify(text)}: ${error.stack}`);
      outcomes.refused++;
    }
  }
  t.true(outcomes.parsed > 100 && outcomes.refused > 100, JSON.stringify(outcomes));
});

test("endless nesting, and what is no text, are refused clearly", (t) => {
  for (const opening of ["array<", "struct<a:", "map<int,", "/*", "(", "`", "a int comment '\\"])
    t.throws(() => parseType(opening.repeat(100_001)), { instanceOf: DoricError }, opening);
  for (const value of [undefined, null, 1, {}]) t.throws(() => parseType(value), { instanceOf: DoricError });
});
