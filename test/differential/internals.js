// The differential test works below the public interface, so that it reaches every function without naming any.
import "doric-gen";

export { argumentsOf } from "../../dist/runtime/columns/call.js";
export { columnObject, EXPRESSION } from "../../dist/runtime/columns/column.js";
export { PLAN } from "../../dist/runtime/columns/core/subquery-expressions.js";
export { aggregate } from "../../dist/runtime/columns/aggregate.js";
export { ENGINE, frameOf } from "../../dist/runtime/frame/frame-object.js";
export { rowBuilder } from "../../dist/runtime/frame/rows.js";
export { catalogue } from "../../dist/runtime/ir/definitions.js";
export { aggregateParts, callOf, has, literal, reference, rewrite, Trait } from "../../dist/runtime/ir/expression.js";
export { newAttribute } from "../../dist/runtime/ir/plan.js";
export * from "../../dist/runtime/types/data-type.js";
export { parseDataType } from "../../dist/runtime/types/ddl.js";
export { simpleString } from "../../dist/runtime/types/print.js";
export { sparkTypeOf } from "../../dist/runtime/types/type-object.js";
export { setFixedTime } from "../../dist/runtime/values/clock.js";
export { identityOf } from "../../dist/runtime/values/compare.js";
export { checkerOf } from "../../dist/runtime/values/constraints.js";
export { sparkLiteral } from "../../dist/runtime/values/spark-literal.js";
