// A program that prints where its mistakes are. Types come first, so that compiling it moves every line.
import { colInt, DoricMultiError, located, openSession } from "doric-gen";

export interface Padding {
  readonly first: string;
  readonly second: string;
}

const suffixed = located((name: string) => colInt(`${name}_user`));

try {
  (await openSession()).range(1).select(
    colInt("absent"), // here
    suffixed("age"), // here
  );
} catch (error) {
  if (!(error instanceof DoricMultiError)) throw error;
  for (const { location } of error.errors) console.log(`${location.file}:${location.line}`);
}
