import { DoricError, preview } from "../errors/errors.js";
import { parseIsoInstant } from "../values/calendar.js";
import { fixedTime, setFixedTime } from "../values/clock.js";

/**
 * Makes `currentDate`, `currentTimestamp` and `unixTimestamp()` give this time, on every engine and in every session of
 * this process. It returns the function that sets the clock back.
 *
 * @example
 * const restore = fixClock("2024-02-29T12:00:00Z");
 */
export function fixClock(time: Date | string): () => void {
  const text = time instanceof Date && !Number.isNaN(time.getTime()) ? time.toISOString() : time;
  const micros = typeof text === "string" ? parseIsoInstant(text) : undefined;
  if (micros === undefined)
    throw new DoricError(`fixClock takes a Date or an ISO timestamp, but got ${preview(time)}.`);
  const before = fixedTime();
  setFixedTime(micros);
  return () => setFixedTime(before);
}
