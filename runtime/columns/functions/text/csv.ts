import { sparkError } from "../../../errors/errors.js";
import * as t from "../../../types/data-type.js";
import { parseDataType } from "../../../types/ddl.js";
import { displayName } from "../../../types/print.js";
import type { StringType } from "../../../types/spark-types.js";
import { csvReader, csvSchemaGuesser, csvWriter } from "../../../values/records/csv.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { suchAs } from "./arguments.js";
import { defineRecordFunction, withOptions, withTarget } from "./record-functions.js";
import type { CsvTextOptions, Parsed, RecordReadOptions } from "./record-types.js";

/** Null if the names are fewer than two: only then can a line be empty. */
export type NullIfSingle<Names, All = Names> = [Names] extends [never]
  ? null
  : Names extends unknown
    ? [All] extends [Names]
      ? null
      : never
    : never;

declare module "../../kinds.js" {
  interface StringExpr<T, N, Name, R> {
    /**
     * Reads a line of CSV as a flat struct. A cell that does not fit is null, unless the mode is `"FAILFAST"`.
     *
     * @example
     * rows.line.fromCsv(StructType({ id: IntegerType, name: StringType }), { sep: ";" })
     * @spark from_csv
     */
    fromCsv<To extends OfKind<"struct" | "other">>(
      type: To,
      options?: CsvTextOptions & RecordReadOptions,
    ): Result<Parsed<To["~bare"]>, null, R>;
    /**
     * The type that Spark would infer for a literal's line of CSV, as DDL.
     * @spark schema_of_csv
     */
    schemaOfCsv(options?: CsvTextOptions): Result<StringType, never, R>;
  }

  interface StructExpr<T, N, Name, R> {
    /**
     * As a line of CSV. As in Spark, blanks around a cell are dropped, and a lone null field gives null.
     * @spark to_csv
     */
    toCsv<Names = keyof FieldTypes<T>>(options?: CsvTextOptions): Result<StringType, N | NullIfSingle<Names>, R>;
  }
}

const line = suchAs(p.text, "1,x", '2,"a,\\"b"', ",", "1.5;2020-01-31;true", '3,"",4');
const fieldsIn = (type: t.DataType): readonly t.Field[] => (type.kind === "struct" ? type.fields : []);

const FROM_CSV = defineRecordFunction({
  name: "fromCsv",
  spark: "from_csv",
  subject: line,
  compile(type, options) {
    if (type.kind === "struct" && !t.childTypes(type).some(t.isNested)) return csvReader(type.fields, options);
    throw sparkError("UNSUPPORTED_DATATYPE", `fromCsv reads a struct with nothing nested, not ${displayName(type)}.`);
  },
  examples: [
    { given: {}, target: t.deeplyNullable(parseDataType("struct<a:int,b:string>")) },
    { given: { sep: ";" }, target: t.deeplyNullable(parseDataType("struct<a:double,b:date,c:boolean>")) },
  ],
});

const TO_CSV = defineRecordFunction({
  name: "toCsv",
  spark: "to_csv",
  subject: p.struct,
  returns: (type) => t.withNullable(t.STRING, fieldsIn(type).length < 2),
  compile: (type, options) => csvWriter(fieldsIn(type), options),
  examples: [{ given: {} }, { given: { sep: ";", nullValue: "NA", escape: '"' } }],
});

const SCHEMA_OF_CSV = defineRecordFunction({
  name: "schemaOfCsv",
  spark: "schema_of_csv",
  subject: p.constant(line),
  compile: (_, options) => csvSchemaGuesser(options),
  examples: [{ given: {} }],
});

defineMethods("string", { fromCsv: withTarget(FROM_CSV), schemaOfCsv: withOptions(SCHEMA_OF_CSV) });
defineMethods("struct", { toCsv: withOptions(TO_CSV) });
