/** Caches a function of one key. The cache is bounded, since keys may come from data. */
export function remembering<Key, Out>(compute: (key: Key) => Out, limit = 200): (key: Key) => Out {
  const known = new Map<Key, Out>();
  return (key) => {
    let result = known.get(key);
    if (result === undefined && !known.has(key)) {
      result = compute(key);
      if (known.size >= limit) known.clear();
      known.set(key, result);
    }
    return result as Out;
  };
}
