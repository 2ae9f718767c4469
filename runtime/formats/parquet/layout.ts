// How a file's groups and levels make up Spark's arrays, maps and structs, by Parquet's rules for old and new writers.
import { parquetSchema, type FileMetaData, type SchemaTree } from "hyparquet";
import { DoricError } from "../../errors/errors.js";
import { arrayOf, mapOf, MAX_TYPE_DEPTH, structOf, VARIANT, withNullable } from "../../types/data-type.js";
import type { DataType, Field } from "../../types/data-type.js";
import { fromSparkJson } from "../../types/spark-json.js";
import { footerNote, SPARK_SCHEMA_KEY } from "./footer.js";
import { annotationOf, leafType, refinedLeafType } from "./leaf-type.js";

interface Placed {
  readonly type: DataType;
  /** The definition level from which the value is not null. */
  readonly present: number;
}

export interface LeafLayout extends Placed {
  readonly kind: "leaf";
  /** Its position among the chunks of a row group. */
  readonly chunk: number;
  /** From the root down to the leaf. */
  readonly path: SchemaTree[];
}

/** An array, or a map, which is a list of structs of a key and a value. */
export interface ListLayout extends Placed {
  readonly kind: "list";
  readonly repetition: number;
  readonly item: Layout;
}

export interface StructLayout extends Placed {
  readonly kind: "struct";
  readonly fields: readonly Field[];
  readonly children: readonly Layout[];
}

export type Layout = LeafLayout | ListLayout | StructLayout;

/** A node with the levels that it has when it is there. */
interface Place {
  readonly node: SchemaTree;
  readonly path: SchemaTree[];
  readonly definition: number;
  readonly repetition: number;
}

const isRepeated = (node: SchemaTree): boolean => node.element.repetition_type === "REPEATED";

function enter(parent: Place, node: SchemaTree): Place {
  if (parent.path.length > 2 * MAX_TYPE_DEPTH) throw new DoricError(`Types nest at most ${MAX_TYPE_DEPTH} deep.`);
  return {
    node,
    path: [...parent.path, node],
    definition: parent.definition + Number(node.element.repetition_type !== "REQUIRED"),
    repetition: parent.repetition + Number(isRepeated(node)),
  };
}

/** Old writers repeat the element itself, where new ones repeat a group around it. */
function isElement(repeated: SchemaTree, list: SchemaTree): boolean {
  const { name } = repeated.element;
  if (repeated.children.length !== 1 || isRepeated(repeated.children[0])) return true;
  return name === "array" || name === `${list.element.name}_tuple`;
}

function sparkSchema(footer: FileMetaData): DataType | undefined {
  const json = footerNote(footer, SPARK_SCHEMA_KEY);
  try {
    return json === undefined ? undefined : fromSparkJson(JSON.parse(json));
  } catch {
    // Spark too goes by the Parquet schema when it cannot read its own.
    return undefined;
  }
}

/** The layout of a whole row. */
export function layoutOf(footer: FileMetaData): StructLayout {
  let chunks = 0;

  function field(place: Place, declared: DataType | undefined): Layout {
    if (isRepeated(place.node)) return list(place, value(place, elementOf(declared)));
    const layout = value(place, declared);
    return { ...layout, type: withNullable(layout.type, place.node.element.repetition_type !== "REQUIRED") };
  }

  function list(repeated: Place, item: Layout, type: DataType = arrayOf(item.type)): ListLayout {
    return { kind: "list", type, present: repeated.definition - 1, repetition: repeated.repetition, item };
  }

  function value(place: Place, declared: DataType | undefined): Layout {
    const { element, children } = place.node;
    if (children.length === 0 && element.type) {
      const type = withNullable(refinedLeafType(leafType(element), declared), false);
      return { kind: "leaf", type, present: place.definition, chunk: chunks++, path: place.path };
    }
    const annotation = annotationOf(element)?.type;
    const repeated = children.length === 1 && isRepeated(children[0]) ? enter(place, children[0]) : undefined;
    if (repeated && annotation === "MAP" && repeated.node.children.length === 2) {
      const parts = declared?.kind === "map" ? [declared.key, declared.value] : [];
      const entry = struct(repeated, (_, index) => parts[index] && { name: "", type: parts[index] });
      return list(repeated, entry, mapOf(entry.children[0].type, entry.children[1].type));
    }
    if (repeated && (annotation === "LIST" || annotation === "MAP")) {
      if (isElement(repeated.node, place.node)) return list(repeated, value(repeated, elementOf(declared)));
      return list(repeated, field(enter(repeated, repeated.node.children[0]), elementOf(declared)));
    }
    const layout = declaredStruct(place, declared);
    const isVariant = annotation === "VARIANT" || declared?.kind === "variant";
    return isVariant && layout.fields.some(({ name }) => name === "metadata") ? { ...layout, type: VARIANT } : layout;
  }

  function declaredStruct(place: Place, declared: DataType | undefined): StructLayout {
    if (declared?.kind !== "struct") return struct(place, () => undefined);
    const byName = new Map(declared.fields.map((known) => [known.name, known]));
    const layout = struct(place, (name) => byName.get(name));
    return declared.udt ? { ...layout, type: { ...structOf(layout.fields), udt: declared.udt } } : layout;
  }

  function struct(place: Place, declaredAs: (name: string, index: number) => Field | undefined): StructLayout {
    const children: Layout[] = [];
    const fields = place.node.children.map((node, index): Field => {
      const { name } = node.element;
      const declared = declaredAs(name, index);
      children.push(field(enter(place, node), declared?.type));
      const { type } = children[index];
      return declared?.comment === undefined ? { name, type } : { name, type, comment: declared.comment };
    });
    return { kind: "struct", type: structOf(fields), present: place.definition, fields, children };
  }

  const root = parquetSchema(footer);
  return declaredStruct({ node: root, path: [root], definition: 0, repetition: 0 }, sparkSchema(footer));
}

function elementOf(declared: DataType | undefined): DataType | undefined {
  return declared?.kind === "array" ? declared.element : undefined;
}
