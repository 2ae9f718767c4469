import { DoricError, preview } from "../errors/errors.js";
import {
  arrayOf,
  mapOf,
  MAX_TYPE_DEPTH,
  structOf,
  VOID,
  withNullable,
  type DataType,
  type Field,
} from "./data-type.js";
import { DdlError } from "./ddl-scanner.js";
import { collated, parseDataType } from "./ddl.js";
import { typeName } from "./print.js";

/** A type in the form of Spark's `jsonValue`. */
export type SparkJson =
  | string
  | { type: "array"; elementType: SparkJson; containsNull: boolean }
  | { type: "map"; keyType: SparkJson; valueType: SparkJson; valueContainsNull: boolean }
  | {
      type: "struct";
      fields: { name: string; type: SparkJson; nullable: boolean; metadata: Record<string, unknown> }[];
    }
  | { type: "udt"; class?: string; pyClass?: string; sqlType: SparkJson };

type Path = readonly (string | number)[];
type JsonObject = Readonly<Record<string, unknown>>;

/** A mistake in a type's JSON, with the path that leads to it. */
export class SparkJsonError extends DoricError {
  constructor(
    message: string,
    readonly path: Path,
  ) {
    super(message, { errorClass: "INVALID_JSON_DATA_TYPE" });
  }
}

/** Spark keeps a field's collations in its metadata, keyed by their place in the field. */
interface Collations {
  readonly place: string;
  readonly byPlace: Record<string, unknown>;
}
const within = (outer: Collations | undefined, part: string): Collations | undefined =>
  outer && { ...outer, place: `${outer.place}.${part}` };

export function toSparkJson(type: DataType, collations?: Collations): SparkJson {
  switch (type.kind) {
    case "array":
      return {
        type: "array",
        elementType: toSparkJson(type.element, within(collations, "element")),
        containsNull: type.element.nullable,
      };
    case "map":
      return {
        type: "map",
        keyType: toSparkJson(type.key, within(collations, "key")),
        valueType: toSparkJson(type.value, within(collations, "value")),
        valueContainsNull: type.value.nullable,
      };
    case "struct": {
      const struct = { type: "struct" as const, fields: type.fields.map(fieldToJson) };
      return type.udt ? { type: "udt", ...type.udt, sqlType: struct } : struct;
    }
    default:
      if (type.kind !== "string" || !type.collation || !collations) return typeName(type);
      collations.byPlace[collations.place] = `${type.collation.startsWith("UTF8") ? "spark" : "icu"}.${type.collation}`;
      return "string";
  }
}

function fieldToJson({ name, type, comment }: Field): Extract<SparkJson, { type: "struct" }>["fields"][number] {
  const byPlace: Record<string, unknown> = Object.create(null);
  const json = toSparkJson(type, { place: name, byPlace });
  const metadata = {
    ...(comment !== undefined && { comment }),
    ...(Object.keys(byPlace).length > 0 && { __COLLATIONS: { ...byPlace } }),
  };
  return { name, type: json, nullable: type.nullable, metadata };
}

/** Reads Spark's JSON form of a type. `extension` gets each object whose `type` Spark does not have. */
export function fromSparkJson(root: unknown, extension?: (json: JsonObject) => DataType | undefined): DataType {
  function read(json: unknown, path: Path, depth: number, collations?: Collations): DataType {
    if (depth > MAX_TYPE_DEPTH) throw new SparkJsonError(`types nest at most ${MAX_TYPE_DEPTH} deep`, path);
    if (typeof json === "string") {
      const collation = json === "string" ? collations?.byPlace[collations.place] : undefined;
      return typeof collation === "string" ? named(`string collate ${collation}`, path) : named(json, path);
    }
    const node = object(json, path, "a type");
    const child = (key: string, part: string, flag?: string): DataType => {
      const type = read(node[key], [...path, key], depth + 1, within(collations, part));
      return flag ? withNullable(type, boolean(node, flag, path)) : type;
    };
    switch (node.type) {
      case "array":
        return arrayOf(child("elementType", "element", "containsNull"));
      case "map":
        return mapOf(child("keyType", "key"), child("valueType", "value", "valueContainsNull"));
      case "struct":
        if (!Array.isArray(node.fields)) throw new SparkJsonError('a struct needs a list of "fields"', path);
        return structOf(node.fields.map((field, index) => readField(field, [...path, "fields", index], depth + 1)));
      case "udt": {
        const stored = child("sqlType", "sqlType");
        const names = Object.entries(node).filter(
          ([key, name]) => /^(py)?class$/i.test(key) && typeof name === "string",
        );
        return stored.kind === "struct" ? { ...stored, udt: Object.fromEntries(names) } : stored;
      }
      default: {
        const type = extension?.(node);
        if (!type)
          throw new SparkJsonError(`${preview(node.type)} is not array, map, struct or udt`, [...path, "type"]);
        return type;
      }
    }
  }

  function readField(json: unknown, path: Path, depth: number): Field {
    const node = object(json, path, "a field");
    const { name } = node;
    if (typeof name !== "string") throw new SparkJsonError('a field needs a "name" that is a string', path);
    const metadata = object(node.metadata ?? {}, [...path, "metadata"], "metadata");
    const byPlace = object(metadata.__COLLATIONS ?? {}, [...path, "metadata"], "collations");
    const declared = read(node.type, [...path, "type"], depth, { place: name, byPlace });
    const type = withNullable(declared, boolean(node, "nullable", path));
    return typeof metadata.comment === "string" ? { name, type, comment: metadata.comment } : { name, type };
  }

  return read(root, [], 0);
}

function named(name: string, path: Path): DataType {
  if (name === "null") return VOID;
  if (name === "string") return collated(undefined);
  try {
    return parseDataType(name);
  } catch (error) {
    throw error instanceof DdlError ? new SparkJsonError(error.reason, path) : error;
  }
}

function object(json: unknown, path: Path, what: string): JsonObject {
  if (typeof json === "object" && json !== null && !Array.isArray(json)) return json as JsonObject;
  throw new SparkJsonError(`expected ${what} but found ${json === undefined ? "nothing" : preview(json)}`, path);
}

function boolean(node: JsonObject, key: string, path: Path): boolean {
  const value = node[key] ?? true;
  if (typeof value !== "boolean") throw new SparkJsonError(`"${key}" must be true or false`, [...path, key]);
  return value;
}
