/** The fewest insertions, deletions and replacements that turn one sequence into the other. */
export function editDistance(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  const costs = Int32Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let row = 0; row < a.length; row++) {
    let diagonal = costs[0]++;
    for (let index = 1; index <= b.length; index++) {
      const replaced = diagonal + Number(a[row] !== b[index - 1]);
      diagonal = costs[index];
      costs[index] = Math.min(replaced, diagonal + 1, costs[index - 1] + 1);
    }
  }
  return costs[b.length];
}

/** A sentence that offers the names nearest to a wrong one, with a leading space; empty if there are none. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const nearest = [...new Set(candidates)]
    .map((candidate) => ({ candidate, distance: editDistance(name.toLowerCase(), candidate.toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, 5)
    .map(({ candidate }) => `\`${candidate}\``);
  return nearest.length === 0 ? "" : ` Did you mean one of the following? [${nearest.join(", ")}].`;
}
