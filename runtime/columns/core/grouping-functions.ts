import type { AggregateFunction } from "../../ir/definitions.js";
import { BYTE, LONG } from "../../types/data-type.js";
import * as p from "../parameters.js";

// Analysis replaces both, so no engine sees them.
export const GROUPING: AggregateFunction = {
  name: "grouping",
  takes: [p.anything],
  returns: BYTE,
  groupOnly: true,
  spark: "grouping",
};
export const GROUPING_ID: AggregateFunction = {
  name: "groupingId",
  takes: [],
  rest: p.anything,
  returns: LONG,
  groupOnly: true,
  spark: "grouping_id",
};
