/** What a text means under each of two conventions, such as day first and month first. */
export type Readings<T> = readonly [T | undefined, T | undefined];
export type Convention = 0 | 1;

/** The convention that more of the samples can only be read under. */
export function likelierConvention<T>(samples: readonly Readings<T>[]): Convention | undefined {
  let lead = 0;
  for (const [first, second] of samples) lead += Number(second === undefined) - Number(first === undefined);
  return lead === 0 ? undefined : lead > 0 ? 0 : 1;
}

/** Which convention a column follows. Once a value has shown it, it holds for the rest of the file. */
export class Habit<T> {
  constructor(
    public convention: Convention | undefined,
    private readonly refusals: {
      ambiguous(text: string): Error;
      against(text: string, convention: Convention): Error;
    },
  ) {}

  /** Undefined if the text means nothing under either. */
  choose(text: string, readings: Readings<T>): T | undefined {
    const [first, second] = readings;
    if (first === second) return first;
    this.convention ??= likelierConvention([readings]);
    if (this.convention === undefined) throw this.refusals.ambiguous(text);
    const chosen = readings[this.convention];
    if (chosen === undefined) throw this.refusals.against(text, this.convention);
    return chosen;
  }
}
