import { MAX_DOCUMENT_DEPTH } from "../limits.js";
import { isAny, type Form, type ObjectForm, type Shape } from "../readers/json-schema/shape.js";

/** Whether every value of one JSON column's shape fits another, and keeps each property that code may read. */
export function accepts(wider: Shape, narrower: Shape): boolean {
  const verdicts = new Map<Shape, Map<Shape, boolean>>();
  let depth = 0;

  function shapeFits(value: Shape, into: Shape): boolean {
    if (isAny(into) || depth > MAX_DOCUMENT_DEPTH) return true;
    const known = verdicts.get(value) ?? verdicts.set(value, new Map()).get(value)!;
    if (!known.has(into)) {
      // A recursive shape is taken to fit while it is being compared.
      known.set(into, true);
      depth++;
      const forms = depth === 1 ? value.forms.filter(({ kind }) => kind !== "null") : value.forms;
      known.set(
        into,
        forms.flatMap(eachValue).every((form) => into.forms.some((other) => formFits(form, other))),
      );
      depth--;
    }
    return known.get(into)!;
  }

  function formFits(value: Form, into: Form): boolean {
    if (value.kind === "object" && into.kind === "object") return objectFits(value, into);
    if (value.kind === "array" && into.kind === "array") return shapeFits(value.items, into.items);
    if (value.kind === "tuple" && into.kind === "tuple") {
      const prefixFits = (shape: Shape, index: number): boolean => shapeFits(shape, into.prefix[index] ?? into.rest);
      return into.minItems <= value.minItems && value.prefix.every(prefixFits) && shapeFits(value.rest, into.rest);
    }
    if (value.kind !== into.kind && !(value.kind === "integer" && into.kind === "number")) return false;
    if (!("values" in into) || !into.values) return true;
    return "values" in value && value.values !== undefined && into.values.includes(value.values[0]);
  }

  function objectFits(value: ObjectForm, into: ObjectForm): boolean {
    const [had, has] = [value, into].map(({ properties }) => new Map(properties.map((each) => [each.name, each])));
    const keepsEach = value.properties.every(
      ({ name, shape }) => has.has(name) && shapeFits(shape, has.get(name)!.shape),
    );
    const asksNoMore = into.properties.every(({ name, required }) => !required || had.get(name)?.required);
    const othersFit = !value.others || !into.others || shapeFits(value.others, into.others);
    return keepsEach && asksNoMore && othersFit;
  }

  return shapeFits(narrower, wider);
}

/** An enum's values may each fit another branch. */
function eachValue(form: Form): Form[] {
  return "values" in form && form.values ? form.values.map((value) => ({ ...form, values: [value] })) : [form];
}
