import assert from "node:assert/strict";

/**
 * Times each side in turns, after a warm-up run whose answers must agree, and gives each one's best time in ms.
 * A side is a function, or `{ before, run, answer }` where only `run` is timed.
 */
export async function race(sides, { rounds = 7, same = assert.deepStrictEqual } = {}) {
  const entries = Object.entries(sides).map(([name, side]) => [
    name,
    typeof side === "function" ? { run: side } : side,
  ]);
  const best = {};
  let expected;
  for (let round = 0; round <= rounds; round++) {
    for (const [name, { before, run, answer = (result) => result }] of entries) {
      const input = await before?.();
      globalThis.gc?.();
      const start = performance.now();
      const result = await run(input);
      const time = performance.now() - start;
      if (round > 0) best[name] = Math.min(best[name] ?? Infinity, time);
      else if (name === entries[0][0]) expected = await answer(result, input);
      else same(await answer(result, input), expected, `${name} gave another answer`);
    }
  }
  return best;
}

/** One line of the report: our figure as a multiple of `peer`'s, and the other sides as multiples of that too. */
export function line(work, figures, peer, target, unit = "ms") {
  const ratio = (name) => figures[name] / figures[peer];
  const others = Object.keys(figures).filter((name) => name !== "ours" && name !== peer);
  const round = (figure) => (figure >= 100 ? Math.round(figure).toLocaleString("en-US") : figure.toPrecision(2));
  const notes = [
    `${peer} ${round(figures[peer])} ${unit}`.trim(),
    ...others.map((name) => `${name} ${ratio(name).toFixed(2)} ×`),
  ];
  return { work, peer, target, ratio: ratio("ours"), notes: notes.join("; ") };
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
