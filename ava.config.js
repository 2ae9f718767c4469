// `npm run test:spark` sets the engine. The tests of queries then run again on it, with those that need a cluster.
const onSpark = process.env.DORIC_TEST_ENGINE?.startsWith("sc://");

export default {
  files: onSpark ? ["test/{queries,spark}/**/*.test.js"] : ["test/**/*.test.js", "!test/spark/**"],
  timeout: "5m",
  workerThreads: false,
};
