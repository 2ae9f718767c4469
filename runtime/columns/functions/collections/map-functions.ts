import { defineFunction } from "../../../ir/definitions.js";
import { arrayOf, structOf } from "../../../types/data-type.js";
import type { Entry } from "../../../values/value.js";
import * as p from "../../parameters.js";

export const MAP_ENTRIES = defineFunction({
  name: "mapEntries",
  takes: [p.map],
  returns({ args }) {
    const { key, value } = p.mapTypeOf(args[0]);
    return arrayOf(
      structOf([
        { name: "key", type: key },
        { name: "value", type: value },
      ]),
    );
  },
  infallible: true,
  ignoresCollation: true,
  spark: "map_entries",
  evaluate: (entries: readonly Entry[]) => entries,
});
