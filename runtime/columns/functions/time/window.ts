// Windows of time. Spark's own `window` may appear once in a select and drops rows, so both engines explode an array.
import { preview, sparkError } from "../../../errors/errors.js";
import { defineFunction } from "../../../ir/definitions.js";
import { arrayOf, structOf, TIMESTAMP, TIMESTAMP_NTZ, type DataType } from "../../../types/data-type.js";
import { ddlOf } from "../../../types/print.js";
import type { StructType } from "../../../types/spark-types.js";
import type { SparkType } from "../../../types/typing.js";
import { parseDuration } from "../../../values/duration.js";
import { fitsLong } from "../../../values/value.js";
import { apply, build, operandOf } from "../../call.js";
import { column, defineMethods } from "../../column.js";
import { generate, type Generated } from "../../generator.js";
import * as p from "../../parameters.js";

declare module "../../kinds.js" {
  interface DateTimeExpr<T, N, Name, R> {
    /**
     * A row for each window of time that holds this one, the latest first, and none for null. A window includes its
     * start but not its end. One starts every `slide` (by default, `duration`), counting from 1970 plus `offset`.
     *
     * @example
     * frame.groupBy(events.at.window("1 hour", "30 minutes").as("window"))
     * @spark window
     */
    window<Bound extends SparkType = T>(
      duration: string,
      slide?: string,
      offset?: string,
    ): Generated<NoInfer<StructType<{ start: Bound; end: Bound }>>, never, R>;
  }
}

/** In microseconds. */
interface Windowing {
  readonly duration: bigint;
  readonly slide: bigint;
  readonly offset: bigint;
}

function windowing(duration: string, slide = duration, offset = "0 seconds"): Windowing {
  const micros = { duration: parseDuration(duration), slide: parseDuration(slide), offset: parseDuration(offset) };
  if (micros.duration <= 0n || micros.slide <= 0n)
    throw sparkError("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", "A window's duration and slide must be above zero.");
  const violation = (message: string) => sparkError("DATATYPE_MISMATCH.PARAMETER_CONSTRAINT_VIOLATION", message);
  if (micros.slide > micros.duration)
    throw violation(`A window's slide, ${preview(slide)}, must not exceed its duration, ${preview(duration)}.`);
  if (micros.offset >= micros.slide || -micros.offset >= micros.slide)
    throw violation(`A window's offset, ${preview(offset)}, must be shorter than its slide, ${preview(slide)}.`);
  return micros;
}

const boundOf = (time: DataType): DataType => (time.kind === "timestampNtz" ? TIMESTAMP_NTZ : TIMESTAMP);

const WINDOWS = defineFunction<Windowing>({
  name: "window",
  takes: [p.parameter("a timestamp", ({ kind }) => kind === "timestamp" || kind === "timestampNtz")],
  returns: ({ args }) => arrayOf(structOf(["start", "end"].map((name) => ({ name, type: boundOf(args[0].type) })))),
  spark([time], { args, options: { duration, slide, offset } }) {
    const bound = (micros: string): string => `CAST(timestamp_micros(${micros}) AS ${ddlOf(boundOf(args[0].type))})`;
    const window = `named_struct('start', ${bound("w_start")}, 'end', ${bound(`w_start + ${duration}L`)})`;
    const starts = `sequence(w_at - pmod(w_at - (${offset}L), ${slide}L), w_at - ${duration - 1n}L, -${slide}L)`;
    const micros = `array(unix_micros(CAST(${time} AS TIMESTAMP)))`;
    return `transform(transform(${micros}, w_at -> ${starts})[0], w_start -> ${window})`;
  },
  compile:
    ({ options: { duration, slide, offset } }) =>
    (time: bigint) => {
      const windows: bigint[][] = [];
      const latest = time - ((((time - offset) % slide) + slide) % slide);
      for (let start = latest; start + duration > time; start -= slide) windows.push([start, start + duration]);
      if (windows.flat().every(fitsLong)) return windows;
      throw sparkError("ARITHMETIC_OVERFLOW", "A window reaches beyond the range of timestamps.");
    },
  exampleOptions: [windowing("10 minutes"), windowing("1 hour", "25 minutes", "-5 minutes")],
});

defineMethods("dateTime", {
  window: (self, duration: string, slide?: string, offset?: string) =>
    generate(column(build([self], () => apply(WINDOWS, [operandOf(self)], windowing(duration, slide, offset))))),
});
