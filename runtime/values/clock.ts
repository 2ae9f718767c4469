let fixed: bigint | undefined;
let pinned: bigint | undefined;

/** The time that a test has set, in microseconds. */
export function fixedTime(): bigint | undefined {
  return fixed;
}

export function setFixedTime(micros: bigint | undefined): void {
  fixed = micros;
}

/** The time of the query that is being compiled, in microseconds. */
export function queryTime(): bigint {
  return fixed ?? pinned ?? BigInt(Date.now()) * 1000n;
}

/** Runs `compile` with one `queryTime` throughout. */
export function atOneTime<Out>(compile: () => Out): Out {
  const outer = pinned;
  pinned = queryTime();
  try {
    return compile();
  } finally {
    pinned = outer;
  }
}
