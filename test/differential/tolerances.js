// Every way in which two answers may differ and still both be right. Each is a case where Spark's own answer varies.
import { childTypes, isFloating } from "./internals.js";

/** Their last digits depend on the JVM and the processor. They are never drawn inside another function. */
const TRANSCENDENTAL = /^(?:a?(?:sin|cos|tan)h?|atan2|cot|sec|csc|exp|expm1|log(?:10|2|1p)?|pow|hypot|cbrt)$/;
const TRANSCENDENTAL_ERROR = 4 * Number.EPSILON;
/** They add doubles, in an order that depends on the partitions. */
const SUMS = /^(?:sum|sumDistinct|trySum|avg|var\w+|stdDev\w+|skewness|kurtosis|correlation|covar\w+)$/;
const SUM_ERROR = 1e-9;
/** They have no unit, and where they should be 0, only the error of their sums is left. */
const RATIOS = /^(?:skewness|kurtosis|correlation)$/;
/** Spark gives their elements in the order of a hash table. */
const SETS = /^collectSet$/;
const OVERFLOW = /^(?:ARITHMETIC_OVERFLOW|BINARY_ARITHMETIC_OVERFLOW|NUMERIC_VALUE_OUT_OF_RANGE)/;
const NUMBER_IN_TEXT = /\d+\.\d+(?:E-?\d+)?/g;

export function isApproximate({ name }) {
  return TRANSCENDENTAL.test(name);
}

/** In Spark's sketch, where NaN falls depends on when it arrives, so it is kept from this function. */
export function cannotPlaceNaN({ name }) {
  return name === "percentileApprox";
}

const holdsFloats = (type) => isFloating(type) || childTypes(type).some(holdsFloats);
const kindsIn = ({ type, args }, kind) => type.kind === kind || args.some((arg) => kindsIn(arg, kind));
const readsFloats = ({ type, args }) => holdsFloats(type) || args.some(readsFloats);

export function toleranceOf(expression) {
  const name = expression.fn?.name ?? "";
  return {
    relative: TRANSCENDENTAL.test(name) ? TRANSCENDENTAL_ERROR : SUMS.test(name) ? SUM_ERROR : 0,
    absolute: RATIOS.test(name) ? SUM_ERROR : 0,
    // A running total of distinct values may overflow in the order of one hash table, and not of another.
    mayOverflow: name === "sumDistinct",
    unordered: SETS.test(name),
    // Two things can overflow here, a frame's bound or a sum before its mean, and Spark's plan decides which does first.
    eitherError: expression.window?.frame?.unit === "range" || name === "avg",
    // Before version 19, a JDK prints some doubles with a digit more than they need.
    printedFloats: readsFloats(expression) && (kindsIn(expression, "float") ? Math.fround : Number),
    formattedDouble: name === "formatNumber" && isFloating(expression.args[0].type),
  };
}

/** In a plan, rows have no order, and so either of 0.0 and -0.0 may be the one that stands for both. */
export const PLAN_TOLERANCE = { relative: 0, signedZero: true };

/** Text that is the same for just those values that are the same. */
export function fingerprint(value, tolerance = {}) {
  if (Array.isArray(value)) return `[${value.map((item) => fingerprint(item, tolerance))}]`;
  if (value instanceof Uint8Array) return `x${Buffer.from(value).toString("hex")}`;
  if (typeof value === "string") return JSON.stringify(value);
  return Object.is(value, -0) && !tolerance.signedZero ? "-0" : `${value}${typeof value === "bigint" ? "n" : ""}`;
}

export function sameValue(a, b, type, tolerance) {
  if (fingerprint(a, tolerance) === fingerprint(b, tolerance)) return true;
  if (a === null || b === null) return false;
  if (isFloating(type)) {
    const allowed = Math.max(tolerance.absolute, tolerance.relative * Math.min(Math.abs(a), Math.abs(b)));
    return a !== b && Math.abs(a - b) <= allowed;
  }
  if (tolerance.formattedDouble)
    return a.length === b.length && Number(a.replaceAll(",", "")) === Number(b.replaceAll(",", ""));
  if (type.kind === "string" && tolerance.printedFloats) {
    const [x, y] = [a, b].map((text) =>
      text.replace(NUMBER_IN_TEXT, (digits) => `${tolerance.printedFloats(digits)}.`),
    );
    return x === y && Math.abs(a.length - b.length) > 0 && /\d{8}/.test(a + b);
  }
  if (type.kind !== "array" || !tolerance.unordered) return false;
  const [x, y] = [a, b].map((items) => items.map((item) => fingerprint(item)).sort());
  return x.join() === y.join();
}

/** The part of a class after its dot only words the message. */
export function sameError(local, remote, { eitherError, mayOverflow } = {}) {
  if (mayOverflow && !(local && remote)) return OVERFLOW.test((local ?? remote)?.errorClass);
  const main = ({ errorClass }) => errorClass?.split(".")[0];
  if (!local || !remote || !local.name?.startsWith("Doric")) return false;
  if (eitherError && [local, remote].every((error) => OVERFLOW.test(error.errorClass))) return true;
  return main(local) === main(remote);
}
