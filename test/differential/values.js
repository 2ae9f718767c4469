// Seeded edge values of every type, in the runtime's internal form.
import { deeplyNullable, ENGINE, frameOf, identityOf, newAttribute, parseDataType } from "./internals.js";

/** A linear congruential generator, of which only the high bits are used. */
export function randomFrom(seed) {
  let state = BigInt(seed) * 0x9e3779b97f4a7c15n;
  const next = () => Number((state = BigInt.asUintN(64, state * 6364136223846793005n + 1n)) >> 11n) / 2 ** 53;
  const below = (count) => Math.floor(next() * count);
  return {
    next,
    below,
    chance: (share) => next() < share,
    pick: (items) => items[below(items.length)],
    list: (most, make, least = 0) => Array.from({ length: least + below(most - least + 1) }, (_, index) => make(index)),
  };
}

export const typeOf = (ddl) => deeplyNullable(parseDataType(ddl));

const SMALL = [0, 1, -1, 2, 3, -2, 5, 7, 10, -7, 12, 31, 64];
const DOUBLES = [0, -0, 0.5, -0.5, 1.5, 2.5, -2.5, 0.1, 1e-7, 1234.5678, 1e7, 2 ** 31, 2 ** 53, 2 ** 63, 1e300, -1e300];
const NOT_FINITE = [NaN, Infinity, -Infinity];
const DAY = 86_400_000_000n;
const DAYS = ["1970-01-01", "1969-12-31", "2000-02-29", "2024-02-29", "2023-01-31", "2024-12-30", "2021-01-03"]
  .concat("2024-03-10", "2024-11-03", "1900-03-01", "1582-10-10", "0001-01-01", "9999-12-31")
  .map((text) => Date.parse(text) / 86_400_000);
const TIMES = [0n, 1n, DAY - 1n, DAY / 2n, 9_000_000_000n, 5_400_000_000n, 45_296_789_012n, 500_000n];

// prettier-ignore
export const TEXTS = {
  words: ["", " ", "a", "A", "b", "ab", "abc", "aXbXc", "hello world", "  pad  ", "a,b,,c", "Straße", "İı", "ǆ", "é", "e\u0301", "日本語", "😀", "a😀b", "\uffff", "\ufeffa", "a\0b", "a\nb", "\t", "'", '"', "`", "\\", "%", "_", "${x}", "*/", "null"],
  numbers: ["0", "1", "-1", "+7", " 12 ", "007", "1.5", "-0.0", ".5", "1.", "1e3", "1E-2", "128", "2147483648", "9223372036854775808", "NaN", "inf", "-Infinity", "1d", "0x1F", "ff", "1,000", "true", "F", "yes", "YWJj", ""],
  times: ["2024-02-29", "2023-02-29", "2024-1-5", "2024", "2024-03", "2024-03-10 02:30:00", "2024-03-10T02:30:00.123456", "2024-01-02 03:04:05Z", "2024-01-02T03:04:05+05:30", "1969-12-31 23:59:59.999999", "0001-01-01", "31/12/2023", "20240229", " 2024-01-01 ", "2024-13-01", "x"],
  records: ['{"a":1}', '{"a":1,"b":"x"}', '{"a":null}', '{"a":{"b":[1,2]},"c":1.5}', '{"a":"1"}', '{"a":1,"a":2}', "[1,2,3]", '[{"a":1},{"a":2}]', "{}", "[]", "null", '"x"', '{"a":', "1,x", '1,"a,b",2.5', ",", ""],
};

function whole(random, bits) {
  const max = 2n ** BigInt(bits - 1) - 1n;
  if (random.chance(0.6)) return BigInt(random.pick(SMALL));
  if (random.chance(0.5)) return random.pick([max, -max - 1n, max - 1n, -max, max / 2n + 1n]);
  return BigInt.asIntN(1 + random.below(bits), BigInt(random.below(2 ** 53)) * 2053n);
}

function decimal(random, { precision, scale }) {
  const [limit, one] = [10n ** BigInt(precision), 10n ** BigInt(scale)];
  const digits = BigInt(random.list(precision, () => random.below(10), 1).join(""));
  const size = random.pick([0n, 1n, one, one / 2n, (one * 5n) / 2n, one * 3n, limit - 1n, digits, digits, digits]);
  return (size % limit) * random.pick([1n, 1n, -1n]);
}

function floating(random, edges) {
  if (random.chance(0.12)) return random.pick(NOT_FINITE);
  if (random.chance(0.3)) return random.pick(SMALL);
  return random.chance(0.6) ? random.pick([...DOUBLES, ...edges]) : (random.below(2e6) - 1e6) / 1000;
}

const day = (random) => (random.chance(0.7) ? random.pick(DAYS) : random.below(40_000) - 10_000);

/** `among` may give the choices for a kind of type, at any depth. */
export function valueOf(random, type, among = {}) {
  if (type.kind === "void" || (type.nullable && random.chance(0.12))) return null;
  if (among[type.kind]) return random.pick(among[type.kind]);
  const inner = (child) => valueOf(random, child, among);
  switch (type.kind) {
    case "boolean":
      return random.chance(0.5);
    case "byte":
    case "short":
    case "int":
      return Number(whole(random, { byte: 8, short: 16, int: 32 }[type.kind]));
    case "long":
      return whole(random, 64);
    case "float":
      return Math.fround(floating(random, [3.4028234e38, 1.4e-45]));
    case "double":
      return floating(random, [Number.MAX_VALUE, Number.MIN_VALUE]);
    case "decimal":
      return decimal(random, type);
    case "string":
      return random.pick(random.chance(0.7) ? TEXTS.words : random.pick(Object.values(TEXTS)));
    case "binary":
      return new Uint8Array(random.list(4, () => random.pick([0, 1, 97, 98, 127, 128, 195, 169, 255])));
    case "date":
      return day(random);
    case "timestamp":
    case "timestampNtz":
      return BigInt(day(random)) * DAY + random.pick(TIMES);
    case "array":
      return random.list(4, () => inner(type.element));
    case "map": {
      const keys = new Map(random.list(3, () => inner(type.key)).map((key) => [identityOf(key), key]));
      return [...keys.values()].map((key) => [key, inner(type.value)]);
    }
    case "struct":
      return type.fields.map((field) => inner(field.type));
    default:
      throw new Error(`There are no values for ${type.kind}.`);
  }
}

export const FEW = { int: [0, 1, 2, 3, -1], long: [0n, 1n, 2n, 5n, -3n], string: ["a", "b", "A", "", "😀"] };

/** A frame of internal values, which reach beyond what a `Date` can say. */
export function frameWith(session, columns, rows) {
  const output = columns.map(({ name, type }) => newAttribute(name, type));
  return frameOf(session.range(0)[ENGINE], { kind: "rows", rows, output });
}
