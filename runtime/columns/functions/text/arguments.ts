// What the text and time families share in describing their arguments.
import { DoricError } from "../../../errors/errors.js";
import type { Application, Parameter } from "../../../ir/definitions.js";
import { constantOf, type Expression } from "../../../ir/expression.js";

export function suchAs(base: Parameter, ...examples: unknown[]): Parameter {
  return { ...base, examples };
}

export function constantText(arg: Expression | undefined): string | undefined {
  const value = constantOf(arg);
  return typeof value === "string" ? value : undefined;
}

function faultOf(attempt: () => unknown): DoricError | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof DoricError) return error;
    throw error;
  }
}

/** Throws what Spark would refuse too. What only Spark can run is left for the evaluator to refuse. */
export function reportMistake(attempt: () => unknown): void {
  const fault = faultOf(attempt);
  if (fault && fault.errorClass !== "UNSUPPORTED_FEATURE") throw fault;
}

/**
 * For an argument that is read as a pattern, a zone or the like. `prepare` reports a mistake in a constant one, and
 * `isSound` says that reading it cannot fail.
 */
export function readAs(
  index: number,
  read: (text: string) => unknown,
): {
  prepare(application: Pick<Application, "args">): readonly Expression[];
  isSound(application: Pick<Application, "args">): boolean;
} {
  return {
    prepare({ args }) {
      const text = constantText(args[index]);
      if (text !== undefined) reportMistake(() => read(text));
      return args;
    },
    isSound({ args }) {
      const text = constantText(args[index]);
      return args.length <= index || (text !== undefined && !faultOf(() => read(text)));
    },
  };
}
