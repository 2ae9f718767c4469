import type { DataKind, DataType, Field } from "../../runtime/types/data-type.js";
import { isJson, type JsonDataType } from "../model.js";
import { bracketed, jsDoc, propertyName, quoted } from "./text.js";

/** A table is typed three times: by its Spark types, by what is collected, and by what may be written. */
export type View = "Schema" | "Row" | "Input";

/** What the types of one module refer to. */
export interface TypeScope {
  /** The name under which the module imports the runtime's types. */
  readonly runtime: string;
  jsonType(type: JsonDataType): string;
  customType(field: Field): string | undefined;
}

type LeafKind = Exclude<DataKind, "array" | "map" | "struct">;

const LEAVES: Record<LeafKind, readonly [schema: string, row: string, input?: string]> = {
  boolean: ["BooleanType", "boolean"],
  byte: ["ByteType", "number"],
  short: ["ShortType", "number"],
  int: ["IntegerType", "number"],
  long: ["LongType", "bigint", "bigint | number"],
  float: ["FloatType", "number"],
  double: ["DoubleType", "number"],
  decimal: ["DecimalType", "string"],
  string: ["StringType", "string"],
  binary: ["BinaryType", "Uint8Array"],
  date: ["DateType", "string"],
  timestamp: ["TimestampType", "Date"],
  timestampNtz: ["TimestampNTZType", "string"],
  void: ["NullType", "null"],
  variant: ["VariantType", "string"],
  yearMonthInterval: ["YearMonthIntervalType", "number"],
  dayTimeInterval: ["DayTimeIntervalType", "bigint"],
  calendarInterval: ["CalendarIntervalType", "{ months: number; days: number; microseconds: bigint }"],
};

/** What every object inherits, so that an input which leaves such a field out still has a property of that name. */
const INHERITED = new Set(["constructor", "hasOwnProperty", "isPrototypeOf", "propertyIsEnumerable"])
  .add("toLocaleString")
  .add("toString")
  .add("valueOf");

/** The members of an object type, each with its comment. A repeated name can be declared only once. */
export function membersOf(fields: readonly Field[], view: View, scope: TypeScope): string[] {
  const seen = new Set<string>();
  return fields
    .filter(({ name }) => !seen.has(name) && seen.add(name))
    .map((field) => {
      const { name, type, comment } = field;
      const custom = scope.customType(field);
      const text = custom ? orNull(customText(custom, view, scope), type, view, scope) : typeText(type, view, scope);
      const optional = view === "Input" && type.nullable;
      const inherited = optional && INHERITED.has(name) ? ` | ${scope.runtime}.Inherited<${quoted(name)}>` : "";
      return `${jsDoc(comment)}${propertyName(name)}${optional ? "?" : ""}: ${text}${inherited}`;
    });
}

function customText(name: string, view: View, { runtime }: TypeScope): string {
  return view === "Schema"
    ? `typeof ${name}`
    : `${runtime}.${view === "Row" ? "ValueOf" : "InputValueOf"}<typeof ${name}>`;
}

function orNull(text: string, type: DataType, view: View, scope: TypeScope): string {
  if (!type.nullable) return text;
  if (view === "Schema") return `${scope.runtime}.Nullable<${text}>`;
  return text === "null" || text === "unknown" ? text : `${text} | null`;
}

function typeText(type: DataType, view: View, scope: TypeScope): string {
  return orNull(bareText(type, view, scope), type, view, scope);
}

function bareText(type: DataType, view: View, scope: TypeScope): string {
  const inner = (child: DataType): string => typeText(child, view, scope);
  const generic = (name: string, parameters: string, value = parameters): string =>
    view === "Schema" ? `${scope.runtime}.${name}<${parameters}>` : value;

  if (isJson(type)) return generic("JsonType", scope.jsonType(type));
  switch (type.kind) {
    case "array": {
      const element = inner(type.element);
      const isUnion = type.element.nullable || (type.element.kind !== "struct" && /\||^readonly /.test(element));
      const list = `${view === "Input" ? "readonly " : ""}${isUnion ? `(${element})` : element}[]`;
      return generic("ArrayType", element, list);
    }
    case "map": {
      const pair = `${inner(type.key)}, ${inner(type.value)}`;
      return generic("MapType", pair, `${view === "Input" ? "Readonly" : ""}Map<${pair}>`);
    }
    case "struct":
      return generic("StructType", bracketed("{}", membersOf(type.fields, view, scope), ";", 80));
    default: {
      if (type.kind === "string" && type.values) return generic("EnumType", type.values.map(quoted).join(" | "));
      const [schema, row, input = row] = LEAVES[type.kind];
      return view === "Schema" ? `${scope.runtime}.${schema}` : view === "Row" ? row : input;
    }
  }
}
