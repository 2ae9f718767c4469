import { sparkError } from "../../../errors/errors.js";
import { defineFunction } from "../../../ir/definitions.js";
import * as t from "../../../types/data-type.js";
import { parseDataType } from "../../../types/ddl.js";
import { displayName } from "../../../types/print.js";
import type { StringType } from "../../../types/spark-types.js";
import { getJsonObject } from "../../../values/records/json-path.js";
import { jsonReader } from "../../../values/records/json-read.js";
import { jsonSchemaGuesser } from "../../../values/records/json-schema.js";
import { jsonWriter } from "../../../values/records/json-write.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { suchAs } from "./arguments.js";
import { defineRecordFunction, withOptions, withTarget } from "./record-functions.js";
import type { Parsed, RecordOptions, RecordReadOptions, ToJsonOptions } from "./record-types.js";

declare module "../../kinds.js" {
  interface StringExpr<T, N, Name, R> {
    /**
     * What a path such as `$.a.b[0]` or `$.items[*].id` finds in JSON text: a string without its quotes, or anything else
     * as JSON. Null if it finds nothing, or the text is not JSON.
     * @spark get_json_object
     */
    getJsonObject<V extends TextArg>(path: V): Result<StringType, null, R, V>;
    /**
     * Reads JSON text as a struct, an array or a map. What does not fit is null, unless the mode is `"FAILFAST"`.
     *
     * @example
     * events.body.fromJson(StructType({ id: LongType, tags: ArrayType(StringType) }))
     * @spark from_json
     */
    fromJson<To extends OfKind<"struct" | "array" | "map" | "other">>(
      type: To,
      options?: RecordReadOptions,
    ): Result<Parsed<To["~bare"]>, null, R>;
    /**
     * The type that Spark would infer for a literal's JSON text, as DDL.
     * @spark schema_of_json
     */
    schemaOfJson(options?: RecordOptions): Result<StringType, never, R>;
  }

  interface ArrayExpr<T, N, Name, R> {
    /**
     * As JSON text.
     * @spark to_json
     */
    toJson(options?: ToJsonOptions): Result<StringType, N, R>;
  }

  interface MapExpr<T, N, Name, R> {
    /**
     * As the JSON text of an object.
     * @spark to_json
     */
    toJson(options?: ToJsonOptions): Result<StringType, N, R>;
  }

  interface StructExpr<T, N, Name, R> {
    /**
     * As the JSON text of an object. Null fields are left out.
     * @spark to_json
     */
    toJson(options?: ToJsonOptions): Result<StringType, N, R>;
  }
}

const NULLABLE_TEXT = t.withNullable(t.STRING, true);
const json = suchAs(p.text, '{"a":1,"b":"x"}', '{"a":[1.50,{"b":null}],"b":{"a":"é"}}', "[1,2]", "{'a':true}", '{"a":');

const GET_JSON_OBJECT = defineFunction({
  name: "getJsonObject",
  skipsAfterNull: "none",
  takes: [json, suchAs(p.text, "$", "$.a", "$.b.a", "$.a[*]", "$[1]", "$['b']", "a")],
  returns: NULLABLE_TEXT,
  infallible: true,
  spark: "get_json_object",
  evaluate: getJsonObject,
});

const FROM_JSON = defineRecordFunction({
  name: "fromJson",
  spark: "from_json",
  subject: json,
  compile(type, options) {
    if (!t.isNested(type) && type.kind !== "variant") {
      const message = `fromJson reads a struct, an array or a map, not ${displayName(type)}.`;
      throw sparkError("DATATYPE_MISMATCH.INVALID_JSON_SCHEMA", message);
    }
    if (t.containsType(type, (inner) => inner.kind === "map" && inner.key.kind !== "string")) {
      const message = `The keys of a JSON object are strings, so fromJson cannot read ${displayName(type)}.`;
      throw sparkError("DATATYPE_MISMATCH.INVALID_JSON_MAP_KEY_TYPE", message);
    }
    return jsonReader(type, options);
  },
  examples: ["struct<a:int,b:string>", "array<double>", "map<string,string>"].map((ddl) => ({
    given: {},
    target: t.deeplyNullable(parseDataType(ddl)),
  })),
});

const TO_JSON = defineRecordFunction({
  name: "toJson",
  spark: "to_json",
  subject: p.parameter("a struct, an array or a map", t.isNested),
  compile: jsonWriter,
  examples: [{ given: {} }, { given: { ignoreNullFields: "false", pretty: "true", dateFormat: "d/M/y" } }],
});

const SCHEMA_OF_JSON = defineRecordFunction({
  name: "schemaOfJson",
  spark: "schema_of_json",
  subject: p.constant(json),
  compile: (_, options) => jsonSchemaGuesser(options),
  examples: [{ given: {} }],
});

defineMethods("string", {
  getJsonObject: method(GET_JSON_OBJECT),
  fromJson: withTarget(FROM_JSON),
  schemaOfJson: withOptions(SCHEMA_OF_JSON),
});
for (const family of ["array", "map", "struct"] as const) defineMethods(family, { toJson: withOptions(TO_JSON) });
