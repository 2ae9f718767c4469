-- The TPC-H queries as one would write them for SQLite, over the tables that examples/tpch loads.
-- Money is in cents there, so sums are exact integers that are scaled once at the end.

-- q1
SELECT l_returnflag, l_linestatus, sum(l_quantity) / 1e2, sum(l_extendedprice) / 1e2,
  sum(l_extendedprice * (100 - l_discount)) / 1e4, sum(l_extendedprice * (100 - l_discount) * (100 + l_tax)) / 1e6,
  avg(l_quantity) / 1e2, avg(l_extendedprice) / 1e2, avg(l_discount) / 1e2, count(*)
FROM tpch_lineitem WHERE l_shipdate <= '1998-09-02' GROUP BY 1, 2 ORDER BY 1, 2;

-- q2
SELECT s_acctbal / 1e2, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment
FROM tpch_part JOIN tpch_partsupp ON ps_partkey = p_partkey JOIN tpch_supplier ON s_suppkey = ps_suppkey
  JOIN tpch_nation ON n_nationkey = s_nationkey JOIN tpch_region ON r_regionkey = n_regionkey
WHERE p_size = 15 AND p_type GLOB '*BRASS' AND r_name = 'EUROPE' AND ps_supplycost = (
  SELECT min(ps_supplycost) FROM tpch_partsupp JOIN tpch_supplier ON s_suppkey = ps_suppkey
    JOIN tpch_nation ON n_nationkey = s_nationkey JOIN tpch_region ON r_regionkey = n_regionkey
  WHERE ps_partkey = p_partkey AND r_name = 'EUROPE')
ORDER BY s_acctbal DESC, n_name, s_name, p_partkey LIMIT 100;

-- q3
SELECT l_orderkey, sum(l_extendedprice * (100 - l_discount)) / 1e4, o_orderdate, o_shippriority
FROM tpch_customer JOIN tpch_orders ON o_custkey = c_custkey JOIN tpch_lineitem ON l_orderkey = o_orderkey
WHERE c_mktsegment = 'BUILDING' AND o_orderdate < '1995-03-15' AND l_shipdate > '1995-03-15'
GROUP BY 1, 3, 4 ORDER BY 2 DESC, 3 LIMIT 10;

-- q4
SELECT o_orderpriority, count(*) FROM tpch_orders
WHERE o_orderdate BETWEEN '1993-07-01' AND '1993-09-30'
  AND EXISTS (SELECT 1 FROM tpch_lineitem WHERE l_orderkey = o_orderkey AND l_commitdate < l_receiptdate)
GROUP BY 1 ORDER BY 1;

-- q5
SELECT n_name, sum(l_extendedprice * (100 - l_discount)) / 1e4
FROM tpch_customer JOIN tpch_orders ON o_custkey = c_custkey JOIN tpch_lineitem ON l_orderkey = o_orderkey
  JOIN tpch_supplier ON s_suppkey = l_suppkey AND s_nationkey = c_nationkey
  JOIN tpch_nation ON n_nationkey = s_nationkey JOIN tpch_region ON r_regionkey = n_regionkey
WHERE r_name = 'ASIA' AND o_orderdate BETWEEN '1994-01-01' AND '1994-12-31' GROUP BY 1 ORDER BY 2 DESC;

-- q6
SELECT sum(l_extendedprice * l_discount) / 1e4 FROM tpch_lineitem
WHERE l_shipdate BETWEEN '1994-01-01' AND '1994-12-31' AND l_discount BETWEEN 5 AND 7 AND l_quantity < 2400;

-- q7
SELECT seller.n_name, buyer.n_name, CAST(substr(l_shipdate, 1, 4) AS INTEGER), sum(l_extendedprice * (100 - l_discount)) / 1e4
FROM tpch_supplier JOIN tpch_lineitem ON l_suppkey = s_suppkey JOIN tpch_orders ON o_orderkey = l_orderkey
  JOIN tpch_customer ON c_custkey = o_custkey JOIN tpch_nation seller ON seller.n_nationkey = s_nationkey
  JOIN tpch_nation buyer ON buyer.n_nationkey = c_nationkey
WHERE (seller.n_name = 'FRANCE' AND buyer.n_name = 'GERMANY' OR seller.n_name = 'GERMANY' AND buyer.n_name = 'FRANCE')
  AND l_shipdate BETWEEN '1995-01-01' AND '1996-12-31'
GROUP BY 1, 2, 3 ORDER BY 1, 2, 3;

-- q8
SELECT CAST(substr(o_orderdate, 1, 4) AS INTEGER),
  1.0 * sum(iif(seller.n_name = 'BRAZIL', l_extendedprice * (100 - l_discount), 0)) / sum(l_extendedprice * (100 - l_discount))
FROM tpch_part JOIN tpch_lineitem ON l_partkey = p_partkey JOIN tpch_supplier ON s_suppkey = l_suppkey
  JOIN tpch_orders ON o_orderkey = l_orderkey JOIN tpch_customer ON c_custkey = o_custkey
  JOIN tpch_nation buyer ON buyer.n_nationkey = c_nationkey JOIN tpch_region ON r_regionkey = buyer.n_regionkey
  JOIN tpch_nation seller ON seller.n_nationkey = s_nationkey
WHERE r_name = 'AMERICA' AND o_orderdate BETWEEN '1995-01-01' AND '1996-12-31' AND p_type = 'ECONOMY ANODIZED STEEL'
GROUP BY 1 ORDER BY 1;

-- q9
SELECT n_name, CAST(substr(o_orderdate, 1, 4) AS INTEGER), sum(l_extendedprice * (100 - l_discount) - ps_supplycost * l_quantity) / 1e4
FROM tpch_part JOIN tpch_lineitem ON l_partkey = p_partkey JOIN tpch_supplier ON s_suppkey = l_suppkey
  JOIN tpch_partsupp ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey JOIN tpch_orders ON o_orderkey = l_orderkey
  JOIN tpch_nation ON n_nationkey = s_nationkey
WHERE p_name GLOB '*green*' GROUP BY 1, 2 ORDER BY 1, 2 DESC;

-- q10
SELECT c_custkey, c_name, sum(l_extendedprice * (100 - l_discount)) / 1e4, c_acctbal / 1e2, n_name, c_address, c_phone, c_comment
FROM tpch_customer JOIN tpch_orders ON o_custkey = c_custkey JOIN tpch_lineitem ON l_orderkey = o_orderkey
  JOIN tpch_nation ON n_nationkey = c_nationkey
WHERE o_orderdate BETWEEN '1993-10-01' AND '1993-12-31' AND l_returnflag = 'R'
GROUP BY c_custkey, c_name, c_acctbal, c_phone, n_name, c_address, c_comment ORDER BY 3 DESC LIMIT 20;

-- q11
WITH stock AS (
  SELECT ps_partkey, ps_supplycost * ps_availqty AS worth
  FROM tpch_partsupp JOIN tpch_supplier ON s_suppkey = ps_suppkey JOIN tpch_nation ON n_nationkey = s_nationkey
  WHERE n_name = 'GERMANY')
SELECT ps_partkey, sum(worth) / 1e2 FROM stock GROUP BY 1 HAVING sum(worth) * 10000 > (SELECT sum(worth) FROM stock) ORDER BY 2 DESC;

-- q12
SELECT l_shipmode, sum(o_orderpriority IN ('1-URGENT', '2-HIGH')), sum(o_orderpriority NOT IN ('1-URGENT', '2-HIGH'))
FROM tpch_orders JOIN tpch_lineitem ON l_orderkey = o_orderkey
WHERE l_shipmode IN ('MAIL', 'SHIP') AND l_commitdate < l_receiptdate AND l_shipdate < l_commitdate
  AND l_receiptdate BETWEEN '1994-01-01' AND '1994-12-31'
GROUP BY 1 ORDER BY 1;

-- q13
SELECT placed, count(*) FROM (
  SELECT count(o_orderkey) AS placed
  FROM tpch_customer LEFT JOIN tpch_orders ON o_custkey = c_custkey AND o_comment NOT GLOB '*special*requests*' GROUP BY c_custkey)
GROUP BY 1 ORDER BY 2 DESC, 1 DESC;

-- q14
SELECT 100.0 * sum(iif(p_type GLOB 'PROMO*', l_extendedprice * (100 - l_discount), 0)) / sum(l_extendedprice * (100 - l_discount))
FROM tpch_lineitem JOIN tpch_part ON p_partkey = l_partkey WHERE l_shipdate BETWEEN '1995-09-01' AND '1995-09-30';

-- q15
WITH earned AS (
  SELECT l_suppkey, sum(l_extendedprice * (100 - l_discount)) AS total FROM tpch_lineitem
  WHERE l_shipdate BETWEEN '1996-01-01' AND '1996-03-31' GROUP BY 1)
SELECT s_suppkey, s_name, s_address, s_phone, total / 1e4 FROM tpch_supplier JOIN earned ON l_suppkey = s_suppkey
WHERE total = (SELECT max(total) FROM earned) ORDER BY 1;

-- q16
SELECT p_brand, p_type, p_size, count(DISTINCT ps_suppkey) FROM tpch_partsupp JOIN tpch_part ON p_partkey = ps_partkey
WHERE p_brand <> 'Brand#45' AND p_type NOT GLOB 'MEDIUM POLISHED*' AND p_size IN (49, 14, 23, 45, 19, 3, 36, 9)
  AND ps_suppkey NOT IN (SELECT s_suppkey FROM tpch_supplier WHERE s_comment GLOB '*Customer*Complaints*')
GROUP BY 1, 2, 3 ORDER BY 4 DESC, 1, 2, 3;

-- q17
SELECT sum(l_extendedprice) / 700.0 FROM tpch_lineitem JOIN tpch_part ON p_partkey = l_partkey
WHERE p_brand = 'Brand#23' AND p_container = 'MED BOX'
  AND l_quantity < (SELECT 0.2 * avg(l_quantity) FROM tpch_lineitem WHERE l_partkey = p_partkey);

-- q18
SELECT c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice / 1e2, quantity / 1e2
FROM (SELECT l_orderkey, sum(l_quantity) AS quantity FROM tpch_lineitem GROUP BY 1 HAVING quantity > 30000)
  JOIN tpch_orders ON o_orderkey = l_orderkey JOIN tpch_customer ON c_custkey = o_custkey
ORDER BY o_totalprice DESC, o_orderdate LIMIT 100;

-- q19
SELECT sum(l_extendedprice * (100 - l_discount)) / 1e4 FROM tpch_lineitem JOIN tpch_part ON p_partkey = l_partkey
WHERE l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON' AND (
  p_brand = 'Brand#12' AND p_container IN ('SM CASE', 'SM BOX', 'SM PACK', 'SM PKG') AND l_quantity BETWEEN 100 AND 1100 AND p_size BETWEEN 1 AND 5
  OR p_brand = 'Brand#23' AND p_container IN ('MED BAG', 'MED BOX', 'MED PKG', 'MED PACK') AND l_quantity BETWEEN 1000 AND 2000 AND p_size BETWEEN 1 AND 10
  OR p_brand = 'Brand#34' AND p_container IN ('LG CASE', 'LG BOX', 'LG PACK', 'LG PKG') AND l_quantity BETWEEN 2000 AND 3000 AND p_size BETWEEN 1 AND 15);

-- q20
SELECT s_name, s_address FROM tpch_supplier JOIN tpch_nation ON n_nationkey = s_nationkey
WHERE n_name = 'CANADA' AND s_suppkey IN (
  SELECT ps_suppkey FROM tpch_partsupp
  WHERE ps_partkey IN (SELECT p_partkey FROM tpch_part WHERE p_name GLOB 'forest*') AND ps_availqty * 200 > (
    SELECT sum(l_quantity) FROM tpch_lineitem
    WHERE l_partkey = ps_partkey AND l_suppkey = ps_suppkey AND l_shipdate BETWEEN '1994-01-01' AND '1994-12-31'))
ORDER BY 1;

-- q21
SELECT s_name, count(*)
FROM tpch_supplier JOIN tpch_lineitem own ON own.l_suppkey = s_suppkey JOIN tpch_orders ON o_orderkey = own.l_orderkey
  JOIN tpch_nation ON n_nationkey = s_nationkey
WHERE o_orderstatus = 'F' AND own.l_receiptdate > own.l_commitdate AND n_name = 'SAUDI ARABIA'
  AND EXISTS (SELECT 1 FROM tpch_lineitem WHERE l_orderkey = own.l_orderkey AND l_suppkey <> own.l_suppkey)
  AND NOT EXISTS (SELECT 1 FROM tpch_lineitem WHERE l_orderkey = own.l_orderkey AND l_suppkey <> own.l_suppkey AND l_receiptdate > l_commitdate)
GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 100;

-- q22
WITH listed AS (
  SELECT c_custkey, c_acctbal, substr(c_phone, 1, 2) AS country FROM tpch_customer
  WHERE country IN ('13', '31', '23', '29', '30', '18', '17'))
SELECT country, count(*), sum(c_acctbal) / 1e2 FROM listed
WHERE c_acctbal > (SELECT avg(c_acctbal) FROM listed WHERE c_acctbal > 0)
  AND NOT EXISTS (SELECT 1 FROM tpch_orders WHERE o_custkey = c_custkey)
GROUP BY 1 ORDER BY 1;
