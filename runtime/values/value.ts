/**
 * A value inside the runtime. Its type says how to read it:
 *
 * | type | value |
 * |---|---|
 * | boolean, string, binary | `boolean`, `string`, `Uint8Array` |
 * | byte, short, int, float, double | `number` (a whole number is never -0) |
 * | long | `bigint` |
 * | decimal | `bigint`, unscaled |
 * | date | `number` of days since 1970 |
 * | timestamp, timestamp_ntz | `bigint` of microseconds since 1970 |
 * | array, struct | array; a struct's fields go by position |
 * | map | array of `[key, value]` |
 * | variant | JSON text |
 * | intervals | months as `number`; microseconds as `bigint`; `[months, days, microseconds]` |
 *
 * Values are never changed in place.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];

export type Row = readonly Value[];
export type Entry = readonly [key: Value, value: Value];

/** A function of values whose parameters are annotated with what their types guarantee. */
export type ValueFunction<Out = Value> = (...values: never[]) => Out;

export const LONG_MIN = -(2n ** 63n);
export const LONG_MAX = 2n ** 63n - 1n;

/** The largest value of each integer that a `number` holds. The smallest is one beyond its negative. */
export const WHOLE_MAX = { byte: 127, short: 32767, int: 2147483647 } as const;

export function fitsLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

export function toHex(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("hex");
}

/** A view of the same bytes. @internal */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
