import * as t from "../../../runtime/types/data-type.js";
import type { DataType, Field } from "../../../runtime/types/data-type.js";
import { fail, type Place } from "../../diagnostics.js";
import type { JsonDataType } from "../../model.js";
import { allowsNull, isAny, type Form, type ObjectForm, type Property, type ScalarForm, type Shape } from "./shape.js";

const FORMATS: Readonly<Record<string, ReadonlyMap<string | undefined, DataType>>> = {
  string: new Map([
    ["date", t.DATE],
    ["date-time", t.TIMESTAMP],
    ["date-time-local", t.TIMESTAMP_NTZ],
    ["base64", t.BINARY],
    ["byte", t.BINARY],
  ]),
  integer: new Map([
    ["int8", t.BYTE],
    ["int16", t.SHORT],
    ["int32", t.INT],
    ["uint64", t.decimalOf(20, 0)],
  ]),
  number: new Map([["float", t.FLOAT]]),
};
const PLAIN = { boolean: t.BOOLEAN, integer: t.LONG, number: t.DOUBLE, string: t.STRING };

const isScalar = (form: Form): form is ScalarForm => form.kind in PLAIN;
const jsonOf = (json: Shape): JsonDataType => ({ ...t.STRING, json });

/** Gives the columns of one table their Spark types. Whatever has none becomes JSON. */
export function columnsOf(properties: readonly Property[], place: Place): Field[] {
  const done = new Map<Shape, { type: DataType; height: number }>();
  const open = new Set<Shape>();
  const recursive = new Set<Shape>();
  let deepest = 0;

  function typeOf(shape: Shape): DataType {
    if (open.has(shape)) {
      recursive.add(shape);
      return t.withNullable(jsonOf(shape), allowsNull(shape));
    }
    let known = done.get(shape);
    if (!known) {
      const outer = deepest;
      open.add(shape);
      deepest = open.size;
      // Spark cannot nest this far, but JSON can.
      const type = open.size > t.MAX_TYPE_DEPTH ? undefined : sparkTypeOf(shape);
      const height = deepest - open.size + 1;
      open.delete(shape);
      deepest = outer;
      const isJson = !type || recursive.has(shape);
      known = {
        type: t.withNullable(isJson ? jsonOf(shape) : type, allowsNull(shape) || type === t.VOID),
        height: recursive.has(shape) ? 1 : height,
      };
      done.set(shape, known);
    }
    deepest = Math.max(deepest, open.size + known.height);
    return known.type;
  }

  function sparkTypeOf(shape: Shape): DataType | undefined {
    const forms = shape.forms.filter(({ kind }) => kind !== "null");
    if (forms.length === 0) return t.VOID;
    if (forms.every(isScalar)) return scalarTypeOf(forms);
    const [form] = forms;
    if (forms.some((other) => !isSame(form, other))) return undefined;
    if (form.kind === "array") return isAny(form.items) ? undefined : t.arrayOf(typeOf(form.items));
    return form.kind === "object" ? objectTypeOf(form) : undefined;
  }

  function objectTypeOf({ properties, others }: ObjectForm): DataType | undefined {
    const typedOthers = others && others.forms.length > 0 && !isAny(others) ? others : undefined;
    if (properties.length === 0) return typedOthers && t.mapOf(t.STRING, typeOf(typedOthers));
    // A struct would lose the other properties, where the schema says what they hold.
    return typedOthers ? undefined : t.structOf(properties.map(fieldOf));
  }

  function fieldOf({ name, shape, required, description }: Property): Field {
    const type = typeOf(shape);
    return { name, type: required ? type : t.withNullable(type, true), comment: description };
  }

  const columns = properties.map(fieldOf);
  if (deepest > t.MAX_TYPE_DEPTH) fail(`types nest at most ${t.MAX_TYPE_DEPTH} deep`, place);
  return columns;
}

/** Whether two branches of a choice differ only in what they validate. */
function isSame(a: Form, b: Form): boolean {
  if (a.kind === "array" && b.kind === "array") return a.items === b.items;
  if (a.kind !== "object" || b.kind !== "object") return a === b;
  const isSameProperty = ({ name, shape, required }: Property, index: number): boolean =>
    name === b.properties[index].name &&
    shape === b.properties[index].shape &&
    required === b.properties[index].required;
  return a.others === b.others && a.properties.length === b.properties.length && a.properties.every(isSameProperty);
}

function scalarTypeOf(forms: readonly ScalarForm[]): DataType | undefined {
  const kinds = new Set(forms.map(({ kind }) => (kind === "integer" ? "number" : kind)));
  if (kinds.size > 1) return undefined;
  if (kinds.has("string") && forms.every(({ values }) => values)) {
    return { ...t.STRING, values: [...new Set(forms.flatMap(({ values = [] }) => values.map(String)))] };
  }
  const [first, ...others] = forms.map(formatTypeOf);
  if (others.every((other) => t.sameStorage(first, other))) return first;
  return PLAIN[forms.some(({ kind }) => kind === "number") ? "number" : forms[0].kind];
}

function formatTypeOf({ kind, format, multipleOf }: ScalarForm): DataType {
  const scale = Number(/^1e-(\d+)$/.exec(multipleOf?.toExponential() ?? "")?.[1]);
  if (kind === "number" && scale <= 18) return t.decimalOf(t.MAX_PRECISION, scale);
  return FORMATS[kind]?.get(format) ?? PLAIN[kind];
}
