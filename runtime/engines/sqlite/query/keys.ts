// Keys to group and sort by, for the types whose stored form is not one already.
import { isWideDecimal, sortsNatively } from "../../../columns/core/comparison-functions.js";
import { MINUS, PLUS } from "../../../columns/functions/numbers/arithmetic-functions.js";
import { unsupported } from "../../../errors/errors.js";
import { callOf, type Expression, type Literal, type SortOrder } from "../../../ir/expression.js";
import { NORMALIZE } from "../../../sql/join-keys.js";
import type { Scope } from "../../../sql/writer.js";
import { INT, isWhole, LONG, STRING, type DataType } from "../../../types/data-type.js";
import { hasSignedZero } from "../../../values/compare.js";
import { fitsLong, LONG_MAX, LONG_MIN, type ValueFunction } from "../../../values/value.js";
import { sortKeyOf } from "../forms/sort-key.js";
import { refuseCollated, type ScalarWriter } from "./scalars.js";

export class KeyWriter {
  constructor(private readonly scalars: ScalarWriter) {}

  groupKey(key: Expression, scope: Scope): string {
    refuseCollated("Grouping", key.type);
    return this.scalars.write(hasSignedZero(key.type) ? callOf(NORMALIZE, [key]) : key, scope);
  }

  sortKey(key: Expression, scope: Scope): string {
    refuseCollated("Sorting", key.type);
    return sortsNatively(key.type)
      ? this.scalars.write(key, scope)
      : this.mapped(key, scope, STRING, sortKeyOf(key.type));
  }

  /** SQLite adds a range's offsets to the key, so it needs the key as a number. */
  rangeKey({ expression: key, descending }: SortOrder, offsets: readonly Literal[], scope: Scope): string {
    if (isWhole(key.type)) {
      // Spark adds them in the key's own type, and so fails where a bound overflows.
      const bounds = offsets.map((offset) =>
        this.scalars.write(callOf(descending ? MINUS : PLUS, [key, offset]), scope),
      );
      return `CASE WHEN ${bounds.map((bound) => `(${bound} IS NULL)`).join(" + ")} = 0 THEN ${this.wholeKey(key, offsets, scope)} END`;
    }
    if (key.type.kind === "date") return this.mapped(key, scope, INT, (days: number) => days);
    if (!isWideDecimal(key.type)) return this.scalars.write(key, scope);
    return this.mapped(key, scope, LONG, (unscaled: bigint) => {
      if (fitsLong(unscaled)) return unscaled;
      throw unsupported("A window's range over decimals of more than 18 digits", "SQLite adds offsets in 64 bits.");
    });
  }

  /** SQLite may apply an offset the other way than Spark, and goes on in doubles if that overflows. */
  private wholeKey(key: Expression, offsets: readonly Literal[], scope: Scope): string {
    const sql = this.scalars.write(key, scope);
    if (key.type.kind !== "long") return sql;
    const reach = offsets
      .map(({ value }) => BigInt(value as bigint))
      .reduce((sum, by) => sum + (by < 0n ? -by : by), 0n);
    const refusal = this.mapped(key, scope, LONG, () => {
      throw unsupported("A window's range so near the limits of a long", "SQLite adds offsets in 64 bits.");
    });
    return `CASE WHEN ${sql} BETWEEN ${LONG_MIN + reach} AND ${LONG_MAX - reach} THEN ${sql} ELSE ${refusal} END`;
  }

  private mapped(value: Expression, scope: Scope, type: DataType, convert: ValueFunction): string {
    return this.scalars.call([[this.scalars.write(value, scope), value.type]], type, (each: never) =>
      each === null ? null : convert(each),
    );
  }
}
