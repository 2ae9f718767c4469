import { DoricError } from "../errors/errors.js";
import { TIMESTAMP } from "../types/data-type.js";
import type { TimestampType } from "../types/spark-types.js";
import { sparkTypeOf } from "../types/type-object.js";
import type { CustomType } from "../types/typing.js";
import { formatDateTime, parseIsoInstant } from "./calendar.js";
import { fitsLong } from "./value.js";

/** A timestamp with all six fraction digits, as `"YYYY-MM-DDTHH:MM:SS.ffffffZ"`. A `Date` has only three. */
export type TimestampMicrosType = CustomType<"TimestampMicros", TimestampType, string>;
export const TimestampMicrosType: TimestampMicrosType = sparkTypeOf({
  ...TIMESTAMP,
  codec: {
    name: "TimestampMicros",
    storage: TIMESTAMP,
    internal: true,
    methods: {},
    decode: (micros: bigint) => `${formatDateTime(micros)}Z`,
    encode(text: unknown) {
      const micros = typeof text === "string" ? parseIsoInstant(text) : undefined;
      if (micros === undefined || !fitsLong(micros)) throw new DoricError('expected "YYYY-MM-DDTHH:MM:SS.ffffffZ"');
      return micros;
    },
  },
});
