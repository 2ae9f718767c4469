// Instants as numbers, dates and local times.
import { DoricError } from "../../../errors/errors.js";
import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { DATE, isFloating, LONG, TIMESTAMP, withNullable, type DataType } from "../../../types/data-type.js";
import type { DateType, LongType, TimestampType } from "../../../types/spark-types.js";
import { floorDivide, MICROS_PER_SECOND } from "../../../values/calendar.js";
import { saturatedLong } from "../../../values/cast-floats.js";
import { checkedMicros } from "../../../values/date-arithmetic.js";
import { fitsPrecision, formatDecimal, rescale } from "../../../values/decimal.js";
import type { ValueFunction } from "../../../values/value.js";
import { instantOf, localTime, zoneOf } from "../../../values/zones.js";
import { build, method, operandOf } from "../../call.js";
import { column, defineMethods, type Method } from "../../column.js";
import { castTo } from "../../core/cast-function.js";
import * as p from "../../parameters.js";
import { readAs, suchAs } from "../text/arguments.js";

declare module "../../kinds.js" {
  interface DateExpr<T, N, Name, R> {
    /**
     * As an instant: a date is its midnight in UTC, and a time without a zone is in UTC.
     * @spark to_timestamp
     */
    toTimestamp(): Result<TimestampType, N, R>;
    /**
     * The whole seconds since 1970.
     * @spark unix_timestamp
     */
    unixTimestamp(): Result<LongType, N, R>;
  }

  interface DateTimeExpr<T, N, Name, R> {
    /**
     * The date. An instant's is that of UTC.
     * @spark to_date
     */
    toDate(): Result<DateType, N, R>;
    /**
     * What the clocks of a zone, such as "Europe/Madrid" or "+01:00", show when those of UTC show this.
     * @spark from_utc_timestamp
     */
    fromUtc<V extends TextArg>(zone: V): Result<TimestampType, N, R, V>;
    /**
     * What the clocks of UTC show when those of a zone show this. In a gap or an overlap, the offset before the change
     * applies.
     * @spark to_utc_timestamp
     */
    toUtc<V extends TextArg>(zone: V): Result<TimestampType, N, R, V>;
  }

  interface TimestampExpr<T, N, Name, R> {
    /**
     * The milliseconds since 1970, rounded down.
     * @spark unix_millis
     */
    unixMillis(): Result<LongType, N, R>;
  }

  interface NumberExpr<T, N, Name, R> {
    /**
     * The instant so many seconds after 1970. Null for NaN and the infinities.
     * @spark timestamp_seconds
     */
    timestampSeconds<K = T["~kind"]>(): Result<TimestampType, N | (K extends "float" | "double" ? null : never), R>;
  }

  interface WholeExpr<T, N, Name, R> {
    /**
     * The instant so many milliseconds after 1970.
     * @spark timestamp_millis
     */
    timestampMillis(): Result<TimestampType, N, R>;
  }
}

function castingTo(type: DataType): Method {
  return (self) => column(build([self], () => castTo(operandOf(self), type)));
}

const UNIX_TIMESTAMP = defineFunction({
  name: "unixTimestamp",
  takes: [p.timestamp],
  returns: LONG,
  infallible: true,
  spark: "unix_timestamp",
  evaluate: (micros: bigint) => micros / MICROS_PER_SECOND,
  sqlite: ([micros]) => `(${micros} / ${MICROS_PER_SECOND})`,
});

const UNIX_MILLIS = defineFunction({
  name: "unixMillis",
  takes: [p.timestamp],
  returns: LONG,
  infallible: true,
  spark: "unix_millis",
  evaluate: (micros: bigint) => floorDivide(micros, 1000n),
  sqlite: ([micros]) => `(${micros} / 1000 - (${micros} % 1000 < 0))`,
});

function zoneShift(name: string, spark: string, shift: typeof localTime): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.timestamp, suchAs(p.text, "UTC", "America/New_York", "Asia/Kathmandu", "PST", "+05:30", "GMT-3")],
    prepare: readAs(1, zoneOf).prepare,
    returns: TIMESTAMP,
    spark,
    evaluate: (micros: bigint, zone: string) => checkedMicros(shift(micros, zoneOf(zone))),
  });
}

function fromFloatingSeconds(seconds: number): bigint | null {
  return Number.isFinite(seconds) ? saturatedLong(seconds * 1e6) : null;
}

function fromExactSeconds(scale: number): ValueFunction {
  return (unscaled: number | bigint) => {
    const micros = rescale(BigInt(unscaled), scale, 6);
    // Spark sees that a number has more digits than a long before it looks at the fraction.
    const tooLong = !fitsPrecision(rescale(BigInt(unscaled), scale, 6, "down"), 19);
    if (tooLong || rescale(micros, 6, scale) === BigInt(unscaled)) return checkedMicros(micros);
    throw new DoricError(
      `${formatDecimal(BigInt(unscaled), scale)} seconds is finer than a microsecond: round it first.`,
    );
  };
}

const TIMESTAMP_SECONDS = defineFunction({
  name: "timestampSeconds",
  takes: [p.number],
  returns: ({ args }) => withNullable(TIMESTAMP, isFloating(args[0].type)),
  infallible: ({ args }) => args[0].type.kind !== "long" && args[0].type.kind !== "decimal",
  spark: "timestamp_seconds",
  compile: ({ args: [{ type }] }) =>
    isFloating(type) ? fromFloatingSeconds : fromExactSeconds(type.kind === "decimal" ? type.scale : 0),
});

const TIMESTAMP_MILLIS = defineFunction({
  name: "timestampMillis",
  takes: [p.long],
  returns: TIMESTAMP,
  spark: "timestamp_millis",
  evaluate: (millis: bigint) => checkedMicros(millis * 1000n),
});

defineMethods("date", { toTimestamp: castingTo(TIMESTAMP), unixTimestamp: method(UNIX_TIMESTAMP) });
defineMethods("dateTime", {
  toDate: castingTo(DATE),
  fromUtc: method(zoneShift("fromUtc", "from_utc_timestamp", localTime)),
  toUtc: method(zoneShift("toUtc", "to_utc_timestamp", instantOf)),
});
defineMethods("timestamp", { unixMillis: method(UNIX_MILLIS) });
defineMethods("number", { timestampSeconds: method(TIMESTAMP_SECONDS) });
defineMethods("whole", { timestampMillis: method(TIMESTAMP_MILLIS) });
