// Spark's `to_json`.
import type { DataType } from "../../types/data-type.js";
import { simpleString } from "../../types/print.js";
import { javaTextOf } from "../java-format.js";
import { doubleText, floatText, textOf } from "../to-text.js";
import { asBuffer, type Entry, type Row, type Value } from "../value.js";
import { floatingJson, quotedJson } from "./json-tree.js";
import type { OptionReader } from "./options.js";
import { TimeSpelling } from "./scalars.js";

type Writer = (value: Value) => string;

export function jsonWriter(root: DataType, options: OptionReader): Writer {
  const times = new TimeSpelling(options);
  const [pretty, skipsNulls] = [options.flag("pretty"), options.flag("ignoreNullFields", true)];
  const colon = pretty ? " : " : ":";

  function array(items: readonly string[]): string {
    return !pretty ? `[${items.join(",")}]` : items.length === 0 ? "[ ]" : `[ ${items.join(", ")} ]`;
  }

  function object(members: readonly string[]): string {
    if (!pretty) return `{${members.join(",")}}`;
    return members.length === 0 ? "{ }" : `{${`\n${members.join(",\n")}`.replaceAll("\n", "\n  ")}\n}`;
  }

  function present(type: DataType): Writer {
    switch (type.kind) {
      case "float":
      case "double":
        return (value) => floatingJson(value as number, type.kind === "float" ? floatText : doubleText);
      case "binary":
        return (bytes) => `"${asBuffer(bytes as Uint8Array).toString("base64")}"`;
      case "date":
      case "timestamp":
      case "timestampNtz": {
        const write = times.writer(type.kind);
        return (value) => quotedJson(write(value));
      }
      case "string":
      case "yearMonthInterval":
      case "dayTimeInterval":
      case "calendarInterval": {
        const write = textOf(type);
        return (value) => quotedJson(write(value));
      }
      case "array": {
        const element = nullable(type.element);
        return (items) => array((items as Row).map(element));
      }
      case "map": {
        const [key, value] = [javaTextOf(type.key), nullable(type.value)];
        if (!key) throw options.refusal(`A map key of ${simpleString(type.key)}`);
        return (entries) => object((entries as Entry[]).map(([k, v]) => quotedJson(key(k)) + colon + value(v)));
      }
      case "struct": {
        const fields = type.fields.map(({ name, type }) => ({
          label: quotedJson(name) + colon,
          write: nullable(type),
        }));
        return (row) =>
          object(
            (row as Row).flatMap((value, at) =>
              value === null && skipsNulls ? [] : fields[at].label + fields[at].write(value),
            ),
          );
      }
      default:
        return javaTextOf(type) ?? String;
    }
  }

  function nullable(type: DataType): Writer {
    const write = present(type);
    return (value) => (value === null ? "null" : write(value));
  }

  return present(root);
}
