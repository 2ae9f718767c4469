import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { DATE, LONG, TIMESTAMP, type DataType } from "../../../types/data-type.js";
import type { DateType, LongType, TimestampType } from "../../../types/spark-types.js";
import { daysOfMicros, MICROS_PER_SECOND } from "../../../values/calendar.js";
import { fixedTime, queryTime } from "../../../values/clock.js";
import { sparkLiteral } from "../../../values/spark-literal.js";
import type { Value } from "../../../values/value.js";
import { call } from "../../call.js";
import type { Result } from "../../kinds.js";

function reading(name: string, spark: string, type: DataType, ofTime: (micros: bigint) => Value): ScalarFunction {
  return defineFunction({
    name,
    takes: [],
    returns: type,
    infallible: true,
    spark() {
      const fixed = fixedTime();
      return fixed === undefined ? `${spark}()` : sparkLiteral(ofTime(fixed), type);
    },
    compile() {
      const value = ofTime(queryTime());
      return () => value;
    },
  });
}

const CURRENT_DATE = reading("currentDate", "current_date", DATE, daysOfMicros);
const CURRENT_TIMESTAMP = reading("currentTimestamp", "current_timestamp", TIMESTAMP, (micros) => micros);
const UNIX_TIMESTAMP = reading("unixTimestamp", "unix_timestamp", LONG, (micros) => micros / MICROS_PER_SECOND);

/**
 * The date in UTC when the query starts. It is the same throughout the query.
 * @spark current_date
 */
export function currentDate(): Result<DateType, never, never> {
  return call(CURRENT_DATE, []);
}

/**
 * The instant at which the query starts. It is the same throughout the query.
 * @spark current_timestamp
 */
export function currentTimestamp(): Result<TimestampType, never, never> {
  return call(CURRENT_TIMESTAMP, []);
}

/**
 * The seconds since 1970 when the query starts. It is the same throughout the query.
 * @spark unix_timestamp
 */
export function unixTimestamp(): Result<LongType, never, never> {
  return call(UNIX_TIMESTAMP, []);
}
