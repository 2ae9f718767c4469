// `npm run test:spark` sets the engine. The tests of queries then run again on it, with those that need a cluster.
const onSpark = process.env.DORIC_TEST_ENGINE?.startsWith("sc://");
// The tests of the installed package need the npm registry, so they too run only when asked for.
const ofPackage = process.env.npm_lifecycle_event === "test:package";

const usual = ["test/**/*.test.js", "!test/{spark,package}/**"];

export default {
  files: ofPackage ? ["test/package/*.test.js"] : onSpark ? ["test/{queries,spark}/**/*.test.js"] : usual,
  timeout: ofPackage ? "15m" : "5m",
  workerThreads: false,
};
