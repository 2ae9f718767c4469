// Each frame here is compiled and run, so the compiler and the engine are held to one statement of its columns.
import * as d from "doric-gen";
import { ArrayType, IntegerType as Int, LongType as Long, MapType, nullable, StringType as Text } from "doric-gen";
import type { Equal } from "./exact.js";

export const session = await d.openSession();
export const cases: { frame: unknown; shape: d.Shape }[] = [];

/** Compiles only when a row of the frame is exactly a row of the shape. */
function gives<Frame extends { "~fields": d.Field }, S extends d.Shape>(
  frame: Frame,
  shape: S,
  ..._mismatch: Equal<d.RowOf<Frame>, d.Each<S, "~value">> extends true ? [] : [d.RowOf<Frame>]
): void {
  cases.push({ frame, shape });
}

const [Bool, Double, Struct] = [d.BooleanType, d.DoubleType, d.StructType] as const;

const bags = session.createDataFrame(
  { ns: ArrayType(Int), holes: nullable(ArrayType(nullable(Int))), m: MapType(Text, Int), n: nullable(Int) },
  [
    { ns: [1, 2], holes: [null, 3, 4], m: new Map([["a", 1]]), n: 1 },
    { ns: [], holes: null, m: new Map(), n: null },
    { ns: [5], holes: [], m: new Map([["b", 2]]), n: null },
  ],
);

// Arrays
gives(
  bags.select((c) => [c.ns.size(), c.ns.getIndex(0), c.ns.max(), c.ns.contains(1), c.holes.contains(1)]),
  { col1: Int, col2: nullable(Int), col3: nullable(Int), col4: Bool, col5: nullable(Bool) },
);
gives(
  bags.select((c) => [c.ns.append(c.n), c.ns.transform((x) => x.plus(c.n)), c.n.repeatArray(2), c.ns.slice(1, c.n)]),
  {
    col1: ArrayType(nullable(Int)),
    col2: ArrayType(nullable(Int)),
    col3: ArrayType(nullable(Int)),
    col4: nullable(ArrayType(Int)),
  },
);
gives(
  bags.select((c) => [d.concatArrays(c.ns, c.holes), c.ns.union(c.holes), c.ns.intersect(c.holes), c.ns.zip(c.holes)]),
  {
    col1: nullable(ArrayType(nullable(Int))),
    col2: nullable(ArrayType(nullable(Int))),
    col3: nullable(ArrayType(Int)),
    col4: nullable(ArrayType(Struct({ ns: nullable(Int), holes: nullable(Int) }))),
  },
);
gives(
  bags.select((c) => [
    c.ns.exists((x) => x.gt(c.n)),
    c.ns.aggregate(d.lit(0n), (total, x) => total.plus(x)),
    c.ns.zipWith(
      c.ns.filter((x) => x.gt(1)),
      (a, b) => a.plus(b),
    ),
    c.ns.zipWithIndex(),
    d.array(c.ns, c.ns).flatten(),
    d.array(c.n, d.lit(1n)),
  ]),
  {
    col1: nullable(Bool),
    col2: Long,
    col3: ArrayType(nullable(Int)),
    col4: ArrayType(Struct({ index: Int, value: Int })),
    col5: ArrayType(Int),
    col6: ArrayType(nullable(Long)),
  },
);

// Maps
gives(
  bags.select((c) => [c.m.get("a"), c.m.keys(), c.m.mapEntries(), c.m.transformValues((_, v) => v.plus(c.n))]),
  {
    col1: nullable(Int),
    col2: ArrayType(Text),
    col3: ArrayType(Struct({ key: Text, value: Int })),
    col4: MapType(Text, nullable(Int)),
  },
);
gives(
  bags.select((c) => [d.map(["x", c.n], ["y", d.lit(2n)]), d.concatMaps(c.m, d.map(["x", c.n])), c.ns.toMap(c.ns)]),
  { col1: MapType(Text, nullable(Long)), col2: MapType(Text, nullable(Int)), col3: MapType(Int, Int) },
);

// Generators
gives(
  bags.select((c) => c.holes.explode()),
  { col1: nullable(Int) },
);
gives(
  bags.select((c) => c.ns.explode().as("x")),
  { x: Int },
);
gives(
  bags.select((c) => c.ns.explodeOuter().as("x")),
  { x: nullable(Int) },
);
gives(
  bags.select((c) => c.ns.posExplode().as("x")),
  { x: Struct({ pos: Int, value: Int }) },
);
gives(
  bags.select((c) => c.m.explodeOuter().as("x")),
  { x: nullable(Struct({ key: Text, value: Int })) },
);

const sales = session.createDataFrame({ shop: Text, item: Text, sold: Int, back: nullable(Long) }, [
  { shop: "a", item: "tea", sold: 1, back: 1 },
  { shop: "b", item: "milk", sold: 2 },
]);
const shops = session.createDataFrame({ shop: Text, staff: Int }, [
  { shop: "a", staff: 1 },
  { shop: "c", staff: 2 },
]);

// Groups
gives(
  sales.rollup("shop").agg((c) => [d.count().as("n"), c.shop.upper().as("label")]),
  { shop: nullable(Text), n: Long, label: nullable(Text) },
);
gives(sales.cube("shop", "item").agg(d.count()), { shop: nullable(Text), item: nullable(Text), col3: Long });
gives(
  sales
    .groupBy("shop")
    .pivot("item", ["tea", "milk"])
    .agg((c) => d.sum(c.sold)),
  { shop: Text, tea: nullable(Long), milk: nullable(Long) },
);
gives(
  sales
    .groupBy("shop")
    .pivot("sold", [1])
    .agg((c) => [d.count().as("n"), d.max(c.item).as("top")]),
  { shop: Text, "1_n": nullable(Long), "1_top": nullable(Text) },
);
gives(sales.unpivot(["sold", "back"], "kind", "amount"), {
  shop: Text,
  item: Text,
  kind: Text.oneOf("sold", "back"),
  amount: nullable(Long),
});

// Unions
const [sold, back] = [sales.select("sold"), sales.select("back")];
gives(sold.union(sold), { sold: Int });
gives(sold.union(back), { sold: nullable(Long) });
gives(shops.union(sales.select("item", "back")), { shop: Text, staff: nullable(Long) });
const [yes, no] = [d.lit("yes", Text.oneOf("yes")), d.lit("no", Text.oneOf("no"))];
gives(sold.select(yes).union(sold.select(no)), { col1: Text.oneOf("yes", "no") });
gives(sold.union(back.withColumnRenamed("back", "sold")), { sold: nullable(Long) });
gives(shops.unionByName(sales.select((c) => [c.back.as("staff"), c.shop])), { shop: Text, staff: nullable(Long) });
gives(shops.unionByName(sales.select("shop", "item"), { allowMissingColumns: true }), {
  shop: Text,
  staff: nullable(Int),
  item: nullable(Text),
});
gives(bags.select((c) => c.ns.as("x")).union(bags.select((c) => c.holes.as("x"))), {
  x: nullable(ArrayType(nullable(Int))),
});
gives(bags.select((c) => d.struct(c.ns.size().as("n"))).union(bags.select((c) => d.struct(c.n))), {
  col1: Struct({ n: nullable(Int) }),
});
gives(
  sold.union(back.withColumnRenamed("back", "sold")).select((c) => c.sold.plus(1)),
  { col1: nullable(Long) },
);

// Joins on names
const few = sales.select("shop", "sold");
gives(few.joinUsing(shops, "shop"), { shop: Text, sold: Int, staff: Int });
gives(few.joinUsing(shops, "shop", "left"), { shop: Text, sold: Int, staff: nullable(Int) });
gives(few.joinUsing(shops, ["shop"], "right"), { shop: Text, sold: nullable(Int), staff: Int });
gives(few.joinUsing(shops, "shop", "full"), { shop: Text, sold: nullable(Int), staff: nullable(Int) });
gives(few.joinUsing(shops, "shop", "anti"), { shop: Text, sold: Int });

// Columns and nulls
gives(
  few.withColumns((c) => ({ sold: c.sold.div(2), one: 1 })),
  { shop: Text, sold: Double, one: Int },
);
gives(back.fillNulls({ back: 0 }), { back: Long });
gives(back.dropNulls(), { back: Long });

// Choices and subqueries
gives(
  sales.select((c) => [
    d.iff(c.back.gt(0), c.sold, 0),
    d.iff(c.sold.gt(1), c.back, c.sold),
    d
      .matchToType("sold", Text)
      .caseType(Int, (x) => x.cast(Text))
      .inOtherCaseError(),
    d.scalar(shops.filter((s) => s.staff.gt(9)).select("staff")),
    d.exists(shops.filter((s) => s.shop.eq(d.outer(c.shop)))),
    c.back.isIn(sold),
  ]),
  { col1: Int, col2: nullable(Long), col3: nullable(Text), col4: nullable(Int), col5: Bool, col6: nullable(Bool) },
);
gives(
  bags.select((c) => [d.iff(c.n.isNull(), c.ns, c.holes), d.coalesce(c.holes, c.ns), d.array(c.ns, c.holes)]),
  {
    col1: nullable(ArrayType(nullable(Int))),
    col2: ArrayType(nullable(Int)),
    col3: ArrayType(nullable(ArrayType(nullable(Int)))),
  },
);
