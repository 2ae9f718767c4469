// The 22 queries of TPC-H, with the specification's validation parameters.
import {
  alias,
  avg,
  count,
  countDistinct,
  countIf,
  desc,
  iff,
  lit,
  max,
  min,
  outer,
  scalar,
  sum,
  type Session,
} from "doric-gen";
import { customer, lineitem, nation, orders, part, partsupp, region, supplier } from "./generated/index.js";

const { r_regionkey, r_name } = region;
const { n_nationkey, n_name, n_regionkey } = nation;
const { s_suppkey, s_name, s_address, s_nationkey, s_phone, s_acctbal, s_comment } = supplier;
const { c_custkey, c_name, c_address, c_nationkey, c_phone, c_acctbal, c_mktsegment, c_comment } = customer;
const { p_partkey, p_name, p_mfgr, p_brand, p_type, p_size, p_container } = part;
const { ps_partkey, ps_suppkey, ps_availqty, ps_supplycost } = partsupp;
const { o_orderkey, o_custkey, o_orderstatus, o_totalprice, o_orderdate, o_orderpriority, o_shippriority, o_comment } =
  orders;
const { l_orderkey, l_partkey, l_suppkey, l_quantity, l_extendedprice, l_discount, l_tax, l_returnflag } = lineitem;
const { l_linestatus, l_shipdate, l_commitdate, l_receiptdate, l_shipinstruct, l_shipmode } = lineitem;

const netPrice = l_extendedprice.times(lit(1).minus(l_discount));
const revenue = sum(netPrice).as("revenue");
const isLate = l_receiptdate.gt(l_commitdate);

/** What a query gives. Each has its own exact row type. */
export interface Query {
  readonly schema: { simpleString(): string };
  readonly columns: readonly string[];
  collect(): Promise<Record<string, unknown>[]>;
}

/** The queries by name, each built when it is called. */
export function queries(session: Session): Record<string, () => Query> {
  const [regions, nations, suppliers] = [session.table(region), session.table(nation), session.table(supplier)];
  const [customers, parts, offers] = [session.table(customer), session.table(part), session.table(partsupp)];
  const [allOrders, items] = [session.table(orders), session.table(lineitem)];

  const nationsOf = (name: string) => nations.join(regions.filter(r_name.eq(name)), r_regionkey.eq(n_regionkey));
  const suppliersIn = (name: string) => suppliers.join(nations.filter(n_name.eq(name)), n_nationkey.eq(s_nationkey));
  const orderedItems = allOrders.join(items, l_orderkey.eq(o_orderkey));
  const sales = orderedItems.join(customers, c_custkey.eq(o_custkey));
  const partItems = items.join(parts, p_partkey.eq(l_partkey));
  const supplierNation = alias(nation, "supplierNation");
  const suppliersWithNation = suppliers.join(session.table(supplierNation), supplierNation.n_nationkey.eq(s_nationkey));

  return {
    q1: () =>
      items
        .filter(l_shipdate.lte("1998-09-02"))
        .groupBy(l_returnflag, l_linestatus)
        .agg(
          sum(l_quantity).as("sum_qty"),
          sum(l_extendedprice).as("sum_base_price"),
          sum(netPrice).as("sum_disc_price"),
          sum(netPrice.times(l_tax.plus(1))).as("sum_charge"),
          avg(l_quantity).as("avg_qty"),
          avg(l_extendedprice).as("avg_price"),
          avg(l_discount).as("avg_disc"),
          count().as("count_order"),
        )
        .orderBy(l_returnflag, l_linestatus),

    q2: () => {
      const european = offers
        .join(suppliers, s_suppkey.eq(ps_suppkey))
        .join(nationsOf("EUROPE"), n_nationkey.eq(s_nationkey));
      const lowest = european.filter(ps_partkey.eq(outer(p_partkey))).agg(min(ps_supplycost));
      return parts
        .filter(p_size.eq(15).and(p_type.endsWith("BRASS")))
        .join(european, ps_partkey.eq(p_partkey))
        .filter(ps_supplycost.eq(scalar(lowest)))
        .select(s_acctbal, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment)
        .orderBy(s_acctbal.desc(), n_name, s_name, p_partkey)
        .limit(100);
    },

    q3: () =>
      sales
        .filter(c_mktsegment.eq("BUILDING").and(o_orderdate.lt("1995-03-15")).and(l_shipdate.gt("1995-03-15")))
        .groupBy(l_orderkey, o_orderdate, o_shippriority)
        .agg(revenue)
        .select(l_orderkey, "revenue", o_orderdate, o_shippriority)
        .orderBy(desc("revenue"), o_orderdate)
        .limit(10),

    q4: () =>
      allOrders
        .filter(o_orderdate.between("1993-07-01", "1993-09-30"))
        .join(items.filter(isLate), l_orderkey.eq(o_orderkey), "semi")
        .groupBy(o_orderpriority)
        .agg(count().as("order_count"))
        .orderBy(o_orderpriority),

    q5: () =>
      sales
        .filter(o_orderdate.between("1994-01-01", "1994-12-31"))
        .join(suppliers, s_suppkey.eq(l_suppkey).and(s_nationkey.eq(c_nationkey)))
        .join(nationsOf("ASIA"), n_nationkey.eq(s_nationkey))
        .groupBy(n_name)
        .agg(revenue)
        .orderBy(desc("revenue")),

    q6: () =>
      items
        .filter(l_shipdate.between("1994-01-01", "1994-12-31"))
        .filter(l_discount.between("0.05", "0.07").and(l_quantity.lt(24)))
        .agg(sum(l_extendedprice.times(l_discount)).as("revenue")),

    q7: () => {
      const ships = (from: string, to: string) => supplierNation.n_name.eq(from).and(n_name.eq(to));
      return sales
        .filter(l_shipdate.between("1995-01-01", "1996-12-31"))
        .join(nations, n_nationkey.eq(c_nationkey))
        .join(suppliersWithNation, s_suppkey.eq(l_suppkey))
        .filter(ships("FRANCE", "GERMANY").or(ships("GERMANY", "FRANCE")))
        .groupBy(supplierNation.n_name.as("supp_nation"), n_name.as("cust_nation"), l_shipdate.year().as("l_year"))
        .agg(revenue)
        .orderBy("supp_nation", "cust_nation", "l_year");
    },

    q8: () =>
      sales
        .filter(o_orderdate.between("1995-01-01", "1996-12-31"))
        .join(parts.filter(p_type.eq("ECONOMY ANODIZED STEEL")), p_partkey.eq(l_partkey))
        .join(nationsOf("AMERICA"), n_nationkey.eq(c_nationkey))
        .join(suppliersWithNation, s_suppkey.eq(l_suppkey))
        .groupBy(o_orderdate.year().as("o_year"))
        .agg(
          sum(iff(supplierNation.n_name.eq("BRAZIL"), netPrice, 0))
            .div(revenue)
            .as("mkt_share"),
        )
        .orderBy("o_year"),

    q9: () =>
      orderedItems
        .join(parts.filter(p_name.contains("green")), p_partkey.eq(l_partkey))
        .join(offers, ps_partkey.eq(l_partkey).and(ps_suppkey.eq(l_suppkey)))
        .join(suppliers, s_suppkey.eq(l_suppkey))
        .join(nations, n_nationkey.eq(s_nationkey))
        .groupBy(n_name.as("nation"), o_orderdate.year().as("o_year"))
        .agg(sum(netPrice.minus(ps_supplycost.times(l_quantity))).as("sum_profit"))
        .orderBy("nation", desc("o_year")),

    q10: () =>
      sales
        .filter(o_orderdate.between("1993-10-01", "1993-12-31").and(l_returnflag.eq("R")))
        .join(nations, n_nationkey.eq(c_nationkey))
        .groupBy(c_custkey, c_name, c_acctbal, c_phone, n_name, c_address, c_comment)
        .agg(revenue)
        .select(c_custkey, c_name, "revenue", c_acctbal, n_name, c_address, c_phone, c_comment)
        .orderBy(desc("revenue"))
        .limit(20),

    q11: () => {
      const stock = offers.join(suppliersIn("GERMANY"), s_suppkey.eq(ps_suppkey));
      const value = sum(ps_supplycost.times(ps_availqty));
      return stock
        .groupBy(ps_partkey)
        .agg(value.as("value"))
        .filter((c) => c.value.gt(scalar(stock.agg(value.times("0.0001")))))
        .orderBy(desc("value"));
    },

    q12: () => {
      const isUrgent = o_orderpriority.isIn(["1-URGENT", "2-HIGH"]);
      return orderedItems
        .filter(l_shipmode.isIn(["MAIL", "SHIP"]).and(isLate).and(l_shipdate.lt(l_commitdate)))
        .filter(l_receiptdate.between("1994-01-01", "1994-12-31"))
        .groupBy(l_shipmode)
        .agg(countIf(isUrgent).as("high_line_count"), countIf(isUrgent.not()).as("low_line_count"))
        .orderBy(l_shipmode);
    },

    q13: () =>
      customers
        .join(allOrders.filter(o_comment.like("%special%requests%").not()), o_custkey.eq(c_custkey), "left")
        .groupBy(c_custkey)
        .agg(count(o_orderkey).as("c_count"))
        .groupBy("c_count")
        .agg(count().as("custdist"))
        .orderBy(desc("custdist"), desc("c_count")),

    q14: () =>
      partItems.filter(l_shipdate.between("1995-09-01", "1995-09-30")).agg(
        sum(iff(p_type.startsWith("PROMO"), netPrice, 0))
          .times("100.00")
          .div(revenue)
          .as("promo_revenue"),
      ),

    q15: () =>
      items
        .filter(l_shipdate.between("1996-01-01", "1996-03-31"))
        .groupBy(l_suppkey)
        .agg(revenue.as("total_revenue"))
        .withColumn("highest", (c) => max(c.total_revenue).over({}))
        .filter((c) => c.total_revenue.eq(c.highest))
        .join(suppliers, s_suppkey.eq(l_suppkey))
        .select(s_suppkey, s_name, s_address, s_phone, "total_revenue")
        .orderBy(s_suppkey),

    q16: () =>
      parts
        .filter(p_brand.neq("Brand#45").and(p_type.startsWith("MEDIUM POLISHED").not()))
        .filter(p_size.isIn([49, 14, 23, 45, 19, 3, 36, 9]))
        .join(offers, ps_partkey.eq(p_partkey))
        .filter(ps_suppkey.isIn(suppliers.filter(s_comment.like("%Customer%Complaints%")).select(s_suppkey)).not())
        .groupBy(p_brand, p_type, p_size)
        .agg(countDistinct(ps_suppkey).as("supplier_cnt"))
        .orderBy(desc("supplier_cnt"), p_brand, p_type, p_size),

    q17: () =>
      partItems
        .filter(p_brand.eq("Brand#23").and(p_container.eq("MED BOX")))
        .withColumn("usual", avg(l_quantity).over({ partitionBy: [p_partkey] }))
        .filter((c) => l_quantity.lt(c.usual.times("0.2")))
        .agg(sum(l_extendedprice).div("7.0").as("avg_yearly")),

    q18: () =>
      items
        .groupBy(l_orderkey)
        .agg(sum(l_quantity).as("sum(l_quantity)"))
        .filter((c) => c["sum(l_quantity)"].gt(300))
        .join(allOrders, o_orderkey.eq(l_orderkey))
        .join(customers, c_custkey.eq(o_custkey))
        .select(c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice, "sum(l_quantity)")
        .orderBy(o_totalprice.desc(), o_orderdate)
        .limit(100),

    q19: () => {
      const offer = (brand: string, containers: string[], least: number, largest: number) =>
        p_brand
          .eq(brand)
          .and(p_container.isIn(containers))
          .and(l_quantity.between(least, least + 10))
          .and(p_size.between(1, largest));
      return partItems
        .filter(l_shipmode.isIn(["AIR", "AIR REG"]).and(l_shipinstruct.eq("DELIVER IN PERSON")))
        .filter(
          offer("Brand#12", ["SM CASE", "SM BOX", "SM PACK", "SM PKG"], 1, 5)
            .or(offer("Brand#23", ["MED BAG", "MED BOX", "MED PKG", "MED PACK"], 10, 10))
            .or(offer("Brand#34", ["LG CASE", "LG BOX", "LG PACK", "LG PKG"], 20, 15)),
        )
        .agg(revenue);
    },

    q20: () => {
      const shipped = items
        .filter(l_partkey.eq(outer(ps_partkey)).and(l_suppkey.eq(outer(ps_suppkey))))
        .filter(l_shipdate.between("1994-01-01", "1994-12-31"))
        .agg(sum(l_quantity));
      const plentiful = offers
        .filter(ps_partkey.isIn(parts.filter(p_name.startsWith("forest")).select(p_partkey)))
        .filter(ps_availqty.gt(scalar(shipped).times("0.5")));
      return suppliersIn("CANADA")
        .filter(s_suppkey.isIn(plentiful.select(ps_suppkey)))
        .select(s_name, s_address)
        .orderBy(s_name);
    },

    q21: () => {
      const other = alias(lineitem, "other");
      const byAnother = other.l_orderkey.eq(l_orderkey).and(other.l_suppkey.neq(l_suppkey));
      return orderedItems
        .filter(o_orderstatus.eq("F").and(isLate))
        .join(suppliersIn("SAUDI ARABIA"), s_suppkey.eq(l_suppkey))
        .join(session.table(other), byAnother, "semi")
        .join(session.table(other).filter(other.l_receiptdate.gt(other.l_commitdate)), byAnother, "anti")
        .groupBy(s_name)
        .agg(count().as("numwait"))
        .orderBy(desc("numwait"), s_name)
        .limit(100);
    },

    q22: () => {
      const country = c_phone.substring(1, 2);
      const listed = customers.filter(country.isIn(["13", "31", "23", "29", "30", "18", "17"]));
      return listed
        .filter(c_acctbal.gt(scalar(listed.filter(c_acctbal.gt(0)).agg(avg(c_acctbal)))))
        .join(allOrders, o_custkey.eq(c_custkey), "anti")
        .groupBy(country.as("cntrycode"))
        .agg(count().as("numcust"), sum(c_acctbal).as("totacctbal"))
        .orderBy("cntrycode");
    },
  };
}
