import { DoricError, preview } from "../errors/errors.js";
import { withNullable, type Codec, type DataType, type Field } from "./data-type.js";
import { simpleString, treeString } from "./print.js";
import { toSparkJson, type SparkJson } from "./spark-json.js";
import type { Shape, SparkType } from "./typing.js";

/** The one class behind every `SparkType`. The interfaces decide which of its members a type offers. */
class TypeObject {
  constructor(readonly dataType: DataType) {}

  get storage(): SparkType | undefined {
    return this.dataType.codec && sparkTypeOf(this.dataType.codec.storage);
  }

  get values(): readonly string[] | undefined {
    return this.dataType.kind === "string" ? this.dataType.values : undefined;
  }

  simpleString(): string {
    return simpleString(this.dataType);
  }

  toString(): string {
    return this.simpleString();
  }

  toSparkJson(): SparkJson {
    return toSparkJson(this.dataType);
  }

  treeString(): string {
    if (this.dataType.kind !== "struct") throw new DoricError(`treeString needs a struct, not ${this}.`);
    return treeString(this.dataType.fields);
  }

  oneOf(...values: string[]): SparkType {
    if (this.dataType.kind !== "string" || values.length === 0 || values.some((value) => typeof value !== "string")) {
      throw new DoricError(`oneOf needs a string type and at least one string, not ${this} and ${preview(values)}.`);
    }
    return sparkTypeOf({ ...this.dataType, values });
  }

  customType(name: string, codec: Pick<Codec, "decode" | "encode">): SparkType {
    if (typeof name !== "string" || typeof codec?.decode !== "function" || typeof codec.encode !== "function") {
      throw new DoricError("customType needs a name and an object with the functions decode and encode.");
    }
    const storage = withNullable(this.dataType, false);
    const [decode, encode] = [codec.decode.bind(codec), codec.encode.bind(codec)];
    return sparkTypeOf({ ...this.dataType, codec: { name, storage, decode, encode, methods: {} } });
  }

  withMethods(methods: Codec["methods"]): SparkType {
    const { codec } = this.dataType;
    if (!codec) throw new DoricError(`withMethods needs a custom type, not ${this}.`);
    return sparkTypeOf({ ...this.dataType, codec: { ...codec, methods: { ...codec.methods, ...methods } } });
  }
}

/** The public face of a type. The caller says what the compiler should know about it. */
export function sparkTypeOf<T extends SparkType = SparkType>(type: DataType): T {
  return new TypeObject(type) as unknown as T;
}

export function isSparkType(value: unknown): value is SparkType {
  return value instanceof TypeObject;
}

export function dataTypeOf(type: unknown): DataType {
  if (type instanceof TypeObject) return type.dataType;
  const hint = typeof type === "function" ? ` Call it first, as in ${type.name}(...).` : "";
  throw new DoricError(`Expected a Spark type such as IntegerType, but got ${preview(type)}.${hint}`);
}

/** The fields of a shape, or of a struct type. */
export function fieldsOf(shape: Shape | SparkType): readonly Field[] {
  if (shape instanceof TypeObject && shape.dataType.kind === "struct") return shape.dataType.fields;
  if (typeof shape !== "object" || shape === null || Array.isArray(shape) || shape instanceof TypeObject) {
    throw new DoricError(`Expected named types such as { id: LongType }, but got ${preview(shape)}.`);
  }
  return Object.entries(shape).map(([name, type]) => ({ name, type: dataTypeOf(type) }));
}
