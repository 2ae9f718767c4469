// A real Spark Connect server for tests: the one at SPARK_REMOTE, or one that is installed, started and stopped here.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const VERSION = "4.1.2";
const JAVA_VERSIONS = [17, 21];
const START_SECONDS = 180;
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "doric-gen");

/** Installs conda-forge's packages under `prefix`. */
function install(prefix, ...packages) {
  console.error(`Installing ${packages.join(" and ")} in ${prefix}`);
  const args = ["create", "--yes", "--quiet", "--prefix", prefix, "--channel", "conda-forge", ...packages];
  const { status, error } = spawnSync("micromamba", args, { stdio: ["ignore", 2, 2] });
  if (status === 0) return;
  const reason = error ? "micromamba is not on the PATH" : "micromamba failed";
  throw new Error(`Spark cannot be installed: ${reason}. To use a server of your own, set SPARK_REMOTE.`);
}

function sparkHome() {
  const prefix = join(CACHE, `spark-${VERSION}`);
  const find = () =>
    (existsSync(join(prefix, "lib")) ? readdirSync(join(prefix, "lib")) : [])
      .map((python) => join(prefix, "lib", python, "site-packages", "pyspark"))
      .find((home) => existsSync(join(home, "bin", "spark-submit")));
  if (!find()) install(prefix, `pyspark=${VERSION}`);
  return find();
}

/** The home of a Java that Spark runs on. */
function javaHome() {
  const prefix = join(CACHE, `java-${JAVA_VERSIONS[0]}`);
  const homeOf = (java) => {
    const settings = spawnSync(java, ["-XshowSettings:properties", "-version"], { encoding: "utf8" }).stderr ?? "";
    const version = Number(/java\.specification\.version = (\d+)/.exec(settings)?.[1]);
    return JAVA_VERSIONS.includes(version) ? /java\.home = (.*)/.exec(settings)[1] : undefined;
  };
  const own = join(prefix, "bin", "java");
  const found = [join(process.env.JAVA_HOME ?? prefix, "bin", "java"), "java", own].map(homeOf).find(Boolean);
  if (!found) install(prefix, `openjdk=${JAVA_VERSIONS[0]}`);
  return found ?? homeOf(own);
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function launch(folder, port, log) {
  const env = { ...process.env, SPARK_HOME: sparkHome(), JAVA_HOME: javaHome(), SPARK_LOCAL_IP: "127.0.0.1" };
  const settings = {
    "connect.grpc.binding.address": "127.0.0.1",
    "connect.grpc.binding.port": port,
    "driver.host": "127.0.0.1",
    "driver.bindAddress": "127.0.0.1",
    "driver.memory": "2g",
    "local.dir": folder,
    "ui.enabled": false,
    "sql.shuffle.partitions": 2,
  };
  const args = ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "--master", "local[2]"];
  for (const [name, value] of Object.entries(settings)) args.push("--conf", `spark.${name}=${value}`);
  const output = openSync(log, "w");
  // The script replaces itself with Java, so the child is the server.
  const submit = join(env.SPARK_HOME, "bin", "spark-submit");
  return spawn(submit, [...args, "spark-internal"], { cwd: folder, env, stdio: ["ignore", output, output] });
}

/** Calls `work` with the URL of a server. */
export async function withSpark(work, remote = process.env.SPARK_REMOTE) {
  if (remote) return await work(remote);
  const folder = mkdtempSync(join(tmpdir(), "doric-spark-"));
  const [port, log] = [await freePort(), join(folder, "server.log")];
  let server;
  const cleanUp = () => {
    server?.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.once("exit", cleanUp);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
  try {
    server = launch(folder, port, log);
    await once(server, "spawn");
    for (let waited = 0; !readFileSync(log, "utf8").includes("Spark Connect server started"); waited += 0.25) {
      if (server.exitCode !== null || server.signalCode !== null || waited > START_SECONDS)
        throw new Error(`Spark did not start:\n${readFileSync(log, "utf8").slice(-4000)}`);
      await sleep(250);
    }
    return await work(`sc://127.0.0.1:${port}`);
  } finally {
    cleanUp();
  }
}
