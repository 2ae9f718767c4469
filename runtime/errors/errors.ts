import { basename } from "node:path";
import { inspect } from "node:util";
import { captureSite, locationOf, type Location, type Site } from "./location.js";

/** Every error that this package throws on purpose. */
export class DoricError extends Error {
  override name = "DoricError";
  /** Spark's name for this kind of error, such as `DIVIDE_BY_ZERO`. It is the same on every engine. */
  readonly errorClass: string | undefined;

  constructor(message: string, options: { errorClass?: string | undefined; cause?: unknown } = {}) {
    super(message, "cause" in options ? { cause: options.cause } : undefined);
    this.errorClass = options.errorClass;
  }
}

/** An error of one of Spark's classes, which leads its message as it does in Spark. */
export function sparkError(errorClass: string, message: string, cause?: unknown): DoricError {
  return new DoricError(`[${errorClass}] ${message}`, cause === undefined ? { errorClass } : { errorClass, cause });
}

/** What an engine throws for something that it cannot do. */
export function unsupported(feature: string, reason: string): DoricError {
  return sparkError("UNSUPPORTED_FEATURE", `${feature} is not supported: ${reason}`);
}

/** A mistake whose location has not been worked out yet. */
export interface Problem {
  readonly message: string;
  readonly errorClass?: string | undefined;
  /** Without one, the problem is placed at the call that reports it. */
  readonly site?: Site | undefined;
  readonly side?: "left" | "right" | undefined;
}

/** A problem of one of Spark's classes. */
export function problem(errorClass: string, message: string, site?: Site): Problem {
  return { errorClass, message: `[${errorClass}] ${message}`, site };
}

/** One of the mistakes in a {@link DoricMultiError}. */
export interface LocatedError {
  /** What is wrong. */
  readonly message: string;
  /** Spark's name for this kind of mistake, where it has one. */
  readonly errorClass: string | undefined;
  /** Where it was written. */
  readonly location: Location;
  /** In a join, the frame that it concerns. */
  readonly side?: "left" | "right";
}

/** Every mistake found in one verb, each with the line that made it. */
export class DoricMultiError extends DoricError {
  override name = "DoricMultiError";
  /** The mistakes, in the order of the verb's arguments. */
  readonly errors: readonly LocatedError[];

  constructor(verb: string, problems: readonly Problem[]) {
    const here = captureSite();
    const errors = problems.map(({ message, errorClass, site, side }): LocatedError => {
      return { message, errorClass, location: locationOf(site ?? here), ...(side && { side }) };
    });
    const heading = `Found ${errors.length} ${errors.length === 1 ? "error" : "errors"} in ${verb}`;
    super([heading, ...errors.map(describe)].join("\n"), { errorClass: errors[0]?.errorClass });
    this.errors = errors;
  }
}

function describe({ message, location, side }: LocatedError): string {
  const prefix = side ? `In the ${side} frame: ` : "";
  return `  ${prefix}${message}\n    located at (${basename(location.file)}:${location.line})`;
}

/** A user's value, short enough for a message. */
export function preview(value: unknown): string {
  const text = inspect(value, { depth: 2, breakLength: Infinity, maxArrayLength: 8, maxStringLength: 80 });
  return text.length > 200 ? `${text.slice(0, 200)}...` : text;
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The code of an error from Node or SQLite, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
