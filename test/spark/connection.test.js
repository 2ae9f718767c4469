import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect, promisify } from "node:util";
import test from "ava";
import { LongType, openSession, sum } from "doric-gen";
import { workspace } from "../files/folder.js";
import { scratchTable, session as direct } from "../support/session.js";
import { startProxy } from "./proxy.js";

const run = promisify(execFile);
const ROWS = 50_000;
const isBatch = (message) => message.length > 10_000;
const isInsert = ({ method, body }) => method === "ExecutePlan" && body.includes("INSERT");
const endless = (session) => session.range(10n ** 15n).agg((c) => sum(c.id.mod(2)));

/** A hook that gives its verdict the `nth` time that `test` holds. */
function atCall(nth, test, verdict) {
  return (...args) => (test(...args) && --nth === 0 ? verdict() : undefined);
}

async function through(t, hooks, parameters = "") {
  const proxy = await startProxy(t, hooks);
  const session = await openSession(proxy.url + parameters);
  t.teardown(() => session.close());
  return { proxy, session };
}

test.serial("TLS carries the token and the headers, and nothing keeps Node alive after close", async (t) => {
  const { at } = await workspace(t);
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"];
  await run("openssl", [
    "req",
    "-x509",
    "-newkey",
    "rsa:2048",
    "-nodes",
    "-keyout",
    at("key"),
    "-out",
    at("cert"),
    ...subject,
  ]);
  const proxy = await startProxy(t, { tls: { key: readFileSync(at("key")), cert: readFileSync(at("cert")) } });
  const url = `sc://localhost:${proxy.port}/;use_ssl=true;token=hunter2;user_id=ann;x-team=data`;
  await t.throwsAsync(openSession(url), { message: /cannot be reached over TLS.*self.signed/s });
  t.is(proxy.calls.length, 0);

  const program = `import { openSession } from "doric-gen";
    const session = await openSession(process.argv[1]);
    const abandoned = session.range(${ROWS}).stream()[Symbol.asyncIterator]();
    await abandoned.next();
    console.log(await session.range(3).count());
    await session.close();`;
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: at("cert"), GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: undefined };
  t.is(
    (await run(process.execPath, ["--input-type=module", "-e", program, url], { env, timeout: 120_000 })).stdout,
    "3\n",
  );
  for (const { headers, body } of proxy.calls) {
    t.like(headers, { authorization: "Bearer hunter2", "x-team": "data" });
    t.true(body.includes("ann"));
  }
  t.is(proxy.count("ReleaseSession"), 1);
});

test.serial("a token is not printed, even when the server echoes it", async (t) => {
  const onRequest = ({ headers }) => ({ "grpc-status": "16", "grpc-message": `bad ${headers.authorization}` });
  const { port } = await startProxy(t, { onRequest });
  const error = await t.throwsAsync(openSession(`sc://localhost:${port}/;token=hunter2`), {
    message: /refused the token: bad Bearer \*\*\*/,
  });
  t.false(inspect(error, { showHidden: true, depth: 9 }).includes("hunter2"));

  const session = await openSession(`sc://localhost:${(await startProxy(t)).port}/;token=hunter2`);
  t.false(
    inspect([session, session.range(1)], { showHidden: true, depth: 20, customInspect: false }).includes("hunter2"),
  );
  await session.close();
});

for (const [name, verdict] of Object.entries({ breaks: "cut", "ends early": { "grpc-status": "0" } })) {
  test.serial(`a result whose connection ${name} goes on where it stopped`, async (t) => {
    const { proxy, session } = await through(t, {
      onResponse: atCall(
        3,
        (_, message) => isBatch(message),
        () => verdict,
      ),
    });
    const ids = await session.range(ROWS).collectCols("id");
    t.is(ids.length, ROWS);
    t.true(ids.every((id, index) => id === BigInt(index)));
    t.is(proxy.count("ExecutePlan"), 1);
    t.true(proxy.count("ReattachExecute") > 0);
  });
}

test.serial("a server that dies in a result gives an error, never a short result", async (t) => {
  const onResponse = atCall(
    3,
    (_, message) => isBatch(message),
    () => (proxy.stop(), "cut"),
  );
  const { proxy, session } = await through(t, { onResponse });
  t.is((await t.throwsAsync(session.range(ROWS).collect())).errorClass, "FAILED_CONNECTION");
});

for (const hook of ["onRequest", "onResponse"]) {
  test.serial(`a write that is cut off ${hook} happens once`, async (t) => {
    const table = scratchTable({ id: LongType });
    const { proxy, session } = await through(t, { [hook]: atCall(1, isInsert, () => "cut") });
    await session.insert(table, [{ id: 1n }]);
    t.deepEqual(await direct.table(table).collect(), [{ id: 1n }]);
    t.is(proxy.calls.filter(isInsert).length, hook === "onRequest" ? 2 : 1);
  });
}

test.serial("a server that has lost the session runs nothing without its settings", async (t) => {
  const sessionId = randomUUID();
  let known = sessionId;
  const onRequest = ({ body }) => void body.write(known, body.indexOf(sessionId));
  const { session } = await through(t, { onRequest }, `/;session_id=${sessionId}`);
  known = randomUUID();
  await t.throwsAsync(session.range(1).collect(), { message: /has lost this session/ });
});

test.serial("a signal interrupts the job", async (t) => {
  const { proxy, session } = await through(t);
  const controller = new AbortController();
  const result = endless(session).collect({ signal: controller.signal });
  await sleep(1000);
  controller.abort(new Error("enough"));
  await t.throwsAsync(result, { message: "enough" });
  t.is(proxy.count("Interrupt"), 1);
  // The job had every core, so this one runs only if it is really gone.
  t.is(await session.range(3).count(), 3);
  await t.throwsAsync(session.range(1).collect({ signal: controller.signal }), { message: "enough" });
});

test.serial("leaving a stream interrupts the job", async (t) => {
  const { proxy, session } = await through(t);
  for await (const { id } of session.range(ROWS * 4).stream()) if (id === 5n) break;
  t.is(proxy.count("Interrupt"), 1);
});

test.serial("close waits for a query, stops a stream, and refuses what comes after", async (t) => {
  const { session } = await through(t);
  const rows = session.range(ROWS).stream()[Symbol.asyncIterator]();
  await rows.next();
  const count = session.range(7).count();
  await session.close();
  t.is(await count, 7);
  const drain = async () => {
    while (!(await rows.next()).done);
  };
  await t.throwsAsync(drain, { message: /session is closed/ });
  await t.throwsAsync(session.tables(), { message: /session is closed/ });
});
