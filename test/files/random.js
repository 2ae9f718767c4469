// Seeded random types and values, awkward ones above all.
import * as doric from "doric-gen";

export const AWKWARD = [
  ...["plain", " padded ", 'say "hi"', "it's", "a`b", "back\\slash", '\\"', "${x}", "*/", "../up", "a/b", "a=b", "50%"],
  ...[
    "%41",
    "a,b",
    "a;b",
    "tab\there",
    "two\nlines",
    "crlf\r\n",
    "nul\0",
    "null",
    "007",
    "=1+1",
    "ünï",
    "🦆",
    "\ufeffbom",
  ],
  ...["dot.", ".dot", "_x", "__proto__", "constructor", "__HIVE_DEFAULT_PARTITION__", "[1]", "{a}", "sep=;", "#"],
];

export class Random {
  constructor(seed) {
    this.state = BigInt(seed);
  }

  bits(count) {
    let value = 0n;
    for (let have = 0; have < count; have += 32) {
      this.state = BigInt.asUintN(64, this.state * 6364136223846793005n + 1442695040888963407n);
      value = (value << 32n) | (this.state >> 32n);
    }
    return BigInt.asUintN(count, value);
  }

  below(limit) {
    return Number(this.bits(32)) % limit;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  some(most, make) {
    return Array.from({ length: this.below(most + 1) }, make);
  }

  signed(bits) {
    const edge = 1n << BigInt(bits - 1);
    return this.pick([0n, -1n, -edge, edge - 1n, BigInt.asIntN(bits, this.bits(bits))]);
  }

  double() {
    const any = new Float64Array(BigUint64Array.of(this.bits(64)).buffer)[0];
    return this.pick([0, -0, 0.1, 1.234, NaN, Infinity, -Infinity, 5e-324, any, any]);
  }

  /** From the year 1 to 9999, as `YYYY-MM-DDTHH:MM:SS.ffffff`. */
  dateTime() {
    const millis = Number(this.bits(48) % 315_537_897_600_000n) - 62_135_596_800_000;
    return new Date(millis).toISOString().slice(0, -1) + String(this.below(1000)).padStart(3, "0");
  }

  decimal(precision, scale) {
    const digits = String(this.bits(128) % 10n ** BigInt(precision)).padStart(scale + 1, "0");
    const text = scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits;
    return /[1-9]/.test(text) ? this.pick(["", "-"]) + text : text;
  }

  /** Each column is a type and a function that makes its values. */
  keyColumn() {
    const precision = 1 + this.below(38);
    const scale = this.below(precision + 1);
    return this.pick([
      [doric.StringType, () => this.pick(["", ...AWKWARD])],
      [doric.StringType, () => this.pick(["", ...AWKWARD])],
      [doric.BooleanType, () => this.pick([true, false])],
      [doric.ByteType, () => Number(this.signed(8))],
      [doric.ShortType, () => Number(this.signed(16))],
      [doric.IntegerType, () => Number(this.signed(32))],
      [doric.LongType, () => this.signed(64)],
      [doric.DecimalType(precision, scale), () => this.decimal(precision, scale)],
      [doric.DateType, () => this.dateTime().slice(0, 10)],
      [doric.TimestampNTZType, () => this.dateTime()],
      [doric.TimestampMicrosType, () => `${this.dateTime()}Z`],
    ]);
  }

  presentColumn(depth, keyColumn) {
    const kind = this.below(depth > 0 ? 9 : 6);
    if (kind === 0) return [doric.DoubleType, () => this.double()];
    if (kind === 1) return [doric.FloatType, () => Math.fround(this.double())];
    if (kind === 2) return [doric.BinaryType, () => Uint8Array.from(this.some(5, () => this.below(256)))];
    if (kind < 6) return this.keyColumn();
    if (kind === 8) {
      const { shape, row } = this.table(depth - 1, keyColumn);
      return [doric.StructType(shape), row];
    }
    const [type, value] = this.column(depth - 1, keyColumn);
    if (kind === 6) return [doric.ArrayType(type), () => this.some(3, value)];
    const [keyType, key] = keyColumn();
    return [doric.MapType(keyType, type), () => new Map(this.some(3, () => [key(), value()]))];
  }

  column(depth, keyColumn) {
    const [type, value] = this.presentColumn(depth, keyColumn);
    return this.below(3) === 0 ? [type, value] : [doric.nullable(type), () => (this.below(4) === 0 ? null : value())];
  }

  /** A shape of one to four columns, and a function that makes its rows. `keyColumn` picks the keys of maps. */
  table(depth, keyColumn = () => this.keyColumn()) {
    const names = new Set([this.pick(AWKWARD), ...this.some(3, () => this.pick(AWKWARD))]);
    const columns = [...names].map((name) => [name, ...this.column(depth, keyColumn)]);
    return {
      shape: Object.fromEntries(columns.map(([name, type]) => [name, type])),
      row: () => Object.fromEntries(columns.map(([name, , value]) => [name, value()])),
    };
  }
}
