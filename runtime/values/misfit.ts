import { messageOf, preview, sparkError } from "../errors/errors.js";
import type { Codec } from "../types/data-type.js";

/** A value that does not fit its type. Each level that it passes on the way out adds its step to the path. */
export class Misfit extends Error {
  path = "";

  constructor(
    message: string,
    readonly errorClass: string = "CAST_INVALID_INPUT",
    cause?: unknown,
  ) {
    super(message, cause === undefined ? undefined : { cause });
  }
}

export function notA(value: unknown, expected: string): Misfit {
  return new Misfit(`${preview(value)} is not ${expected}`);
}

export function nullMisfit(message: string): Misfit {
  return new Misfit(message, "NOT_NULL_ASSERT_VIOLATION");
}

/** Adds a step, such as `.city` or `[2]`, to the path of a misfit. */
export function inside(step: string, error: unknown): unknown {
  if (error instanceof Misfit) error.path = step + error.path;
  return error;
}

/** Maps a list, so that a misfit says which item it was. */
export function mapItems<In, Out>(items: readonly In[], convert: (item: In) => Out): Out[] {
  const converted: Out[] = [];
  try {
    for (const item of items) converted.push(convert(item));
  } catch (error) {
    throw inside(`[${converted.length}]`, error);
  }
  return converted;
}

/** Runs one direction of a user's codec. */
export function runCodec(codec: Codec, direction: "encode" | "decode", value: unknown): unknown {
  try {
    return codec[direction](value as never);
  } catch (cause) {
    throw new Misfit(
      `${codec.name} could not ${direction} ${preview(value)}: ${messageOf(cause)}`,
      "CODEC_FAILED",
      cause,
    );
  }
}

/** The error that a user sees for a misfit. `place` gets its path and starts the message. */
export function explainMisfit(error: unknown, place: (path: string) => string): unknown {
  if (!(error instanceof Misfit)) return error;
  return sparkError(error.errorClass, `${place(error.path.replace(/^\./, ""))}: ${error.message}.`, error.cause);
}
