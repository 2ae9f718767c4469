// Random chains of verbs over small tables with many ties and nulls.
import * as doric from "doric-gen";
import { Expressions, referenceTo, sound } from "./expressions.js";
import * as ir from "./internals.js";
import { brief, isRefusal, localOutcomeOf, outcomeOf, sayError, spell } from "./outcomes.js";
import { fingerprint, PLAN_TOLERANCE, sameError } from "./tolerances.js";
import { FEW, frameWith, typeOf, valueOf } from "./values.js";

const TYPES = ["int", "int", "bigint", "string", "double", "boolean", "decimal(25,2)", "date", "array<int>"]
  .concat("struct<a:int,b:double>", "binary")
  .map(typeOf);
const AMONG = { ...FEW, double: [0, -0, 1, 1.5, NaN], decimal: [0n, 100n, -150n, 10n ** 22n], date: [0, 1, -1, 19000] };

/** None can fail: which rows an expression gets to see is up to Spark's optimizer. */
const SCALARS = /^(?:eq|neq|lt|lte|gt|gte|eqNullSafe|isNull|isNotNull|isIn|and|or|not|when|coalesce|getChild|least)$/;
/** None depends on the order of the rows. */
const AGGREGATES = /^(?:count|countDistinct|countIf|min|max|andAgg|orAgg|customAgg)$/;
const WINDOWS = /^(?:count|min|max|rank|denseRank|cumeDist)$/;
const JOINS = ["inner", "left", "right", "full", "semi", "anti"];
const SET_VERBS = ["union", "intersect", "intersectAll", "except", "exceptAll"];
const DIRECTIONS = ["asc", "desc", "ascNullsLast", "descNullsFirst"];

const matching = (functions, pattern) => functions.filter(({ name }) => pattern.test(name));
const columnsOf = (frame) => frame[ir.PLAN].output;
const refer = (column) => ir.columnObject(referenceTo(column));
const isBoolean = ({ kind }) => kind === "boolean";

/** A chain is a source and steps. Each has `text`, and `apply` to build it on either session. */
class Chains {
  names = 0;

  constructor(random, session) {
    this.random = random;
    this.session = session;
  }

  newName() {
    return `c${++this.names}`;
  }

  over(columns) {
    return new Expressions(this.random, columns, matching(ir.catalogue.scalars, SCALARS));
  }

  source(types = this.random.list(4, () => this.random.pick(TYPES), 2)) {
    const columns = types.map((type) => ({ name: this.newName(), type }));
    const rows = this.random.list(8, () => types.map((type) => valueOf(this.random, type, AMONG)));
    const shape = columns.map(({ name, type }) => `${name} ${ir.simpleString(type)}`).join(", ");
    return { text: `rows(${shape}; ${brief(rows)})`, apply: (_, session) => frameWith(session, columns, rows) };
  }

  chain(length, source = this.source()) {
    const steps = [source];
    let frame = build(steps, this.session);
    while (steps.length <= length) {
      const step = this.random.pick(STEPS).call(this, columnsOf(frame));
      try {
        frame = step ? step.apply(frame, this.session) : frame;
        if (step) steps.push(step);
      } catch (error) {
        if (!(error instanceof doric.DoricError)) throw error;
      }
    }
    return steps;
  }

  /** A second frame, and a condition between it and `columns`; mostly an equality, as joins are. */
  other(columns, see = (column) => column) {
    const { random } = this;
    const key = random.pick(columns);
    const steps = this.chain(random.below(2), this.source([key.type, random.pick(TYPES)]));
    const theirs = columnsOf(build(steps, this.session));
    const match = theirs.find(({ type }) => ir.sameStorage(type, key.type));
    const equality = random.pick(["eq", "eq", "eqNullSafe", "lt"]);
    const on = match && see(refer(key))[equality](refer(match));
    return { steps, theirs, key, match, on, text: match && `${key.name} ${equality} ${match.name}` };
  }
}

const build = (steps, session) => steps.reduce((frame, step) => step.apply(frame, session), undefined);
const say = (steps) => steps.map((step) => step.text).join(".");
const verb = (name, ...args) => ({
  text: `${name}(${args.map((arg) => (arg?.args ? spell(arg) : brief(arg))).join(", ")})`,
  apply: (frame) => frame[name](...args.map((arg) => (arg?.args ? ir.columnObject(arg) : arg))),
});

function sortAll(random, columns) {
  const keys = columns.map(({ name }) => [random.next(), name, random.pick(DIRECTIONS)]).sort(([a], [b]) => a - b);
  const text = `orderBy(${keys.map(([, name, direction]) => `${direction}(${name})`).join(", ")})`;
  return { text, sorts: true, apply: (frame) => frame.orderBy(...keys.map(([, name, how]) => doric[how](name))) };
}

const STEPS = [
  function filter(columns) {
    return verb("filter", this.over(columns).any(isBoolean, 2));
  },
  function withColumn(columns) {
    return verb("withColumn", this.newName(), this.over(columns).any(ir.isOrdered, 2));
  },
  function rowVerb(columns) {
    const { name } = this.random.pick(columns);
    const choices = [
      verb("distinct"),
      verb("dropNulls", name),
      verb("cache"),
      verb(columns[1] ? "drop" : "select", name),
    ];
    return this.random.pick(choices);
  },
  function slice(columns) {
    const steps = [
      sortAll(this.random, columns),
      verb("offset", this.random.below(3)),
      verb("limit", this.random.below(7)),
    ];
    return { text: say(steps), sorts: true, apply: (frame) => steps.reduce((next, step) => step.apply(next), frame) };
  },
  function group(columns) {
    const { random } = this;
    const how = random.pick(["groupBy", "groupBy", "groupBy", "rollup", "cube"]);
    const keys = [...new Set(random.list(2, () => random.pick(columns).name))];
    const draw = () =>
      sound(this.over(columns).aggregate(random.pick(matching(ir.catalogue.aggregates, AGGREGATES)), 1));
    const items = random.list(3, () => [this.newName(), draw()], 1).filter(([, call]) => call);
    const text = `${how}(${keys.join(", ")}).agg(${items.map(([name, call]) => `${spell(call)} as ${name}`).join(", ")})`;
    const apply = (frame) => frame[how](...keys).agg(...items.map(([name, call]) => ir.columnObject(call).as(name)));
    return items.length > 0 && { text, apply };
  },
  function window(columns) {
    const fn = this.random.pick(matching(ir.catalogue.aggregates, WINDOWS));
    const call = this.over(columns).window(fn, 0, [], [referenceTo(columns[0])]);
    return call && call.window.frame?.unit !== "rows" && verb("withColumn", this.newName(), call);
  },
  function explode(columns) {
    const array = columns.find(({ type }) => type.kind === "array");
    const [name, how] = [this.newName(), this.random.pick(["explode", "explodeOuter"])];
    const apply = (frame) => frame.withColumn(name, refer(array)[how]());
    return array && how in refer(array) && { text: `withColumn(${name}, ${how}(${array.name}))`, apply };
  },
  ...[0, 1].map(
    () =>
      function join(columns) {
        const { random } = this;
        const { steps, theirs, on, text } = this.other(columns);
        const more = !on || random.chance(0.4) ? this.over([...columns, ...theirs]).any(isBoolean, 1) : undefined;
        const [how, link] = [random.pick(JOINS), random.pick(["and", "and", "or"])];
        const condition = on && more ? on[link](ir.columnObject(more)) : (on ?? ir.columnObject(more));
        const hint = random.chance(0.2) ? doric.broadcast : (frame) => frame;
        return {
          text: `join(${say(steps)}, ${[text, more && spell(more)].filter(Boolean).join(` ${link} `)}, ${how})`,
          apply: (frame, session) => frame.join(hint(build(steps, session)), condition, how),
        };
      },
  ),
  function combine(columns) {
    const name = this.random.pick(SET_VERBS);
    const other = this.random.chance(0.5)
      ? verb("filter", this.over(columns).any(isBoolean, 1))
      : this.source(columns.map(({ type }) => ir.deeplyNullable(type)));
    return { text: `${name}(${other.text})`, apply: (frame, session) => frame[name](other.apply(frame, session)) };
  },
  function subquery(columns) {
    const { steps, key, match, on, text } = this.other(columns, doric.outer);
    const [form, test] = this.random.pick([
      [`exists where ${text}`, (rows) => doric.exists(rows.filter(on))],
      [`count where ${text}`, (rows) => doric.scalar(rows.filter(on).agg(doric.count(refer(match)))).gt(1)],
      [`${key.name} in`, (rows) => refer(key).isIn(rows.select(match.name))],
    ]);
    const [name, use] = [this.newName(), this.random.pick(["filter", "filterNot", "withColumn"])];
    const apply = (frame, session) => {
      const condition = test(build(steps, session));
      return use === "withColumn"
        ? frame.withColumn(name, condition)
        : frame.filter(use === "filter" ? condition : condition.not());
    };
    return match && { text: `${use}(${name}: ${form} ${say(steps)})`, apply };
  },
];

export function randomPlan(random, session) {
  const steps = new Chains(random, session).chain(1 + random.below(4));
  return random.chance(0.3) ? [...steps, sortAll(random, columnsOf(build(steps, session)))] : steps;
}

async function difference(steps, sessions) {
  const local = await localOutcomeOf(build(steps, sessions.local));
  if (isRefusal(local)) return undefined;
  const remote = await outcomeOf(build(steps, sessions.remote));
  const [a, b] = [local, remote].map(({ rows, error }) => {
    const texts = rows?.map((row) => fingerprint(row, PLAN_TOLERANCE));
    return error ? sayError(error) : (steps.at(-1).sorts ? texts : texts.sort()).join(" ");
  });
  if (local.error || remote.error ? sameError(local.error, remote.error) : a === b) return undefined;
  return [...steps.map((step) => step.text), `SQLite: ${a}`, `Spark:  ${b}`].join("\n    ");
}

/** A report with the fewest steps that still differ; undefined if the engines agree. */
export async function planDifference(steps, sessions) {
  const report = await difference(steps, sessions);
  for (let index = steps.length - 1; report && index > 0; index--) {
    // A sort is total only over the columns that it was drawn for.
    if (steps.slice(index + 1).some((step) => step.sorts)) break;
    const fewer = steps.toSpliced(index, 1);
    try {
      build(fewer, sessions.local);
    } catch {
      continue;
    }
    const smaller = await planDifference(fewer, sessions);
    if (smaller) return smaller;
  }
  return report;
}
