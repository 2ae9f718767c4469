/** The fewest insertions, deletions and replacements that turn one sequence into the other. */
export function editDistance(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, previous[j + 1] + 1, previous[j] + (a[i] === b[j] ? 0 : 1)));
    }
    previous = row;
  }
  return previous[b.length];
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
