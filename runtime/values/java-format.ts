// Java's `String.format` in the US locale, over the values that Spark hands it.
import { DoricError, preview, sparkError, unsupported } from "../errors/errors.js";
import { isFloating, isNested, type DataType } from "../types/data-type.js";
import { simpleString } from "../types/print.js";
import { withoutHalfPairs } from "./code-points.js";
import { digitCount, formatDecimal, parseDecimal, rescale, type Decimal } from "./decimal.js";
import { textOf } from "./to-text.js";
import type { Value } from "./value.js";

interface Specifier {
  readonly text: string;
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly conversion: string;
}

type Writer = (value: Value) => string;

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d*)(?:\.(\d+))?([tT]?[a-zA-Z%]|)|[^%]+/g;
const MAX_WIDTH = 1_000_000;

/** The flags that each conversion takes, and a point if it takes a precision. */
const ALLOWED: Readonly<Record<string, string>> = {
  s: "-.",
  b: "-.",
  c: "-",
  d: "-+ 0,(",
  o: "-#0+ (",
  x: "-#0+ (",
  e: "-#+ 0(.",
  f: "-#+ 0,(.",
  g: "-+ 0,(.",
  "%": "-",
  n: "",
};

/** Dates, timestamps and intervals reach Java as their stored numbers. */
const BITS: Partial<Record<DataType["kind"], number>> = {
  byte: 8,
  short: 16,
  int: 32,
  date: 32,
  yearMonthInterval: 32,
  long: 64,
  timestamp: 64,
  timestampNtz: 64,
  dayTimeInterval: 64,
};

/** Java's `BigDecimal.toString`, which gives very small and rounded-off numbers an exponent. */
export function bigDecimalText(unscaled: bigint, scale: number): string {
  const exponent = digitCount(unscaled) - 1 - scale;
  if (scale >= 0 && exponent >= -6) return formatDecimal(unscaled, scale);
  return `${formatDecimal(unscaled, digitCount(unscaled) - 1)}E${exponent > 0 ? "+" : ""}${exponent}`;
}

/** What Java's `toString` makes of a value inside Spark; undefined where that shows how it is stored. */
export function javaTextOf(type: DataType): Writer | undefined {
  if (isNested(type) || type.kind === "binary" || type.kind === "variant") return undefined;
  if (type.kind === "decimal") return (unscaled) => bigDecimalText(unscaled as bigint, type.scale);
  return BITS[type.kind] ? String : textOf(type);
}

function grouped(digits: string): string {
  return digits.replace(/^\d+/, (whole) => BigInt(whole).toLocaleString("en-US"));
}

function signed({ flags, width }: Specifier, negative: boolean, size: string, prefix = ""): string {
  const [before, after] = negative ? (flags.includes("(") ? "()" : ["-", ""]) : [/[+ ]/.exec(flags)?.[0] ?? "", ""];
  const digits = flags.includes(",") ? grouped(size) : size;
  const room = flags.includes("0") ? width - before.length - after.length - prefix.length : 0;
  return before + prefix + digits.padStart(room, "0") + after;
}

function rounded({ unscaled, scale }: Decimal, significant: number): { digits: bigint; exponent: number } {
  const digits = rescale(unscaled, digitCount(unscaled), significant);
  const carried = digitCount(digits) > significant;
  return { digits: carried ? digits / 10n : digits, exponent: digitCount(unscaled) - scale - 1 + Number(carried) };
}

/** Java rounds the shortest digits of a double, half up. */
function floating(specifier: Specifier, value: number): string {
  const { flags, precision = 6 } = specifier;
  const conversion = specifier.conversion.toLowerCase();
  if (Number.isNaN(value)) return "NaN";
  const negative = value < 0 || Object.is(value, -0);
  if (!Number.isFinite(value)) return signed({ ...specifier, flags: flags.replace("0", "") }, negative, "Infinity");
  const size = parseDecimal(Math.abs(value).toExponential())!;
  const point = flags.includes("#") && precision === 0 ? "." : "";
  const fixed = (places: number): string => formatDecimal(rescale(size.unscaled, size.scale, places), places) + point;
  if (conversion === "f") return signed(specifier, negative, fixed(precision));
  const significant = conversion === "e" ? precision + 1 : precision || 1;
  const { digits, exponent } = rounded(size, significant);
  if (conversion === "g" && exponent >= -4 && exponent < significant)
    return signed(specifier, negative, fixed(significant - 1 - exponent));
  const power = `e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
  return signed(specifier, negative, formatDecimal(digits, significant - 1) + point + power);
}

function character(code: number): string {
  if (code < 0 || code > 0x10ffff) throw new DoricError(`In formatString, %c got ${code}, which is not a code point.`);
  return String.fromCodePoint(code);
}

/** Undefined where Java refuses the type. */
function presentWriter(specifier: Specifier, type: DataType): Writer | undefined {
  const [conversion, bits] = [specifier.conversion.toLowerCase(), BITS[type.kind]];
  if (conversion === "b") return (value) => String(value !== false);
  if (conversion === "s") {
    const write = javaTextOf(type);
    if (write) return write;
    throw unsupported(`%s of ${simpleString(type)} in formatString`, "Spark prints its insides. Cast it to a string.");
  }
  if ("efg".includes(conversion)) return isFloating(type) ? (value) => floating(specifier, value as number) : undefined;
  if (!bits) return undefined;
  if (conversion === "c") return bits < 64 ? (value) => character(value as number) : undefined;
  if (conversion === "d") return (value) => signed(specifier, (value as number) < 0, String(value).replace("-", ""));
  if (/[+ (]/.test(specifier.flags)) return undefined;
  const [radix, prefix] = conversion === "x" ? [16, "0x"] : [8, "0"];
  const unsigned = (value: Value): string => BigInt.asUintN(bits, BigInt(value as number)).toString(radix);
  return (value) => signed(specifier, false, unsigned(value), specifier.flags.includes("#") ? prefix : "");
}

function justified({ flags, width }: Specifier, text: string): string {
  return flags.includes("-") ? text.padEnd(width) : text.padStart(width);
}

function writerOf(specifier: Specifier, type: DataType): Writer {
  const { conversion, precision } = specifier;
  const present = presentWriter(specifier, type);
  return (value) => {
    if (value !== null && !present) {
      const advice = type.kind === "decimal" ? " Cast it to a double, or use %s." : "";
      throw new DoricError(`In formatString, ${specifier.text} cannot print ${simpleString(type)}.${advice}`);
    }
    const whole = value !== null ? present!(value) : /b/i.test(conversion) ? "false" : "null";
    const text = value === null || /[sb]/i.test(conversion) ? whole.slice(0, precision) : whole;
    return justified(specifier, /[A-Z]/.test(conversion) ? text.toUpperCase() : text);
  };
}

function isValid({ flags, width, precision, conversion }: Specifier): boolean {
  const allowed = "DOFN".includes(conversion) ? undefined : ALLOWED[conversion.toLowerCase()];
  const given = [...flags, ...(precision === undefined ? "" : ".")];
  if (allowed === undefined || given.some((flag) => !allowed.includes(flag))) return false;
  return !/(.).*\1|-.*0|0.*-|\+.* | .*\+/.test(flags) && (width > 0 ? conversion !== "n" : !/[-0]/.test(flags));
}

/** Compiles a pattern for arguments of these types. It throws where Java would for any values. */
export function javaFormatter(pattern: string, types: readonly DataType[]): (values: readonly Value[]) => string {
  let [ordinary, last] = [0, -1];
  const parts = Array.from(pattern.matchAll(SPECIFIER), (match): ((values: readonly Value[]) => string) => {
    const [text, position, flags, width, precision, conversion] = match;
    if (conversion === undefined) return () => text;
    if (/^[taAhH]|^T/.test(conversion) || Number(width) > MAX_WIDTH || Number(precision) > MAX_WIDTH)
      throw unsupported(`${text} in formatString`, "only Spark can print it.");
    if (Number(position) === 0)
      throw sparkError("INVALID_PARAMETER_VALUE.ZERO_INDEX", `In ${preview(pattern)}, arguments count from 1$.`);
    const places = precision === undefined ? undefined : Number(precision);
    const specifier = { text, flags: flags.replace("<", ""), width: Number(width), precision: places, conversion };
    if (!isValid(specifier) || /<.*[%n]$/.test(text))
      throw new DoricError(`In ${preview(pattern)}, ${text} is not a Java format specifier.`);
    if ("%n".includes(conversion)) return () => justified(specifier, conversion === "n" ? "\n" : "%");
    const index = (last = flags.includes("<") ? last : position ? Number(position) - 1 : ordinary++);
    if (!types[index]) throw new DoricError(`In ${preview(pattern)}, ${text} has no argument.`);
    const write = writerOf(specifier, types[index]);
    return (values) => write(values[index]);
  });
  return (values) => withoutHalfPairs(parts.map((part) => part(values)).join(""));
}
