// What can be tested of the Spark client without a server. The parser is called directly, so that nothing is dialled.
import { once } from "node:events";
import { createServer } from "node:net";
import { inspect } from "node:util";
import test from "ava";
import { DoricError, openSession } from "doric-gen";
import { parseAddress } from "../../dist/runtime/engines/spark/connect/address.js";
import { randomFrom } from "../differential/values.js";

const parse = (url, environment = {}) => parseAddress(url, environment);

async function listening(t, onSocket) {
  const server = createServer(onSocket).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.teardown(() => server.close());
  return [`sc://127.0.0.1:${server.address().port}`, server];
}

test("the whole connection string is read", (t) => {
  t.like(parse("sc://cluster.example"), { target: "cluster.example:15002", secure: false, userAgent: "doric-gen" });
  t.like(parse("sc://[::1]:9/;use_ssl=TRUE;grpc_keepalive_enabled=false;"), {
    target: "[::1]:9",
    secure: true,
    keepAlive: undefined,
  });
  const sessionId = "550e8400-e29b-41d4-a716-446655440000";
  t.like(
    parse(`sc://h:1/;user_id=a%3Bb;session_id=${sessionId};X-Team=data%20ops;token=t%3D;grpc_max_message_size=9`),
    {
      userId: "a;b",
      sessionId,
      maxMessageSize: 9,
      headers: new Map(Object.entries({ "x-team": "data ops", authorization: "Bearer t=" })),
    },
  );
  t.is(parse("sc://h", { SPARK_USER: "ann", USER: "bob" }).userId, "ann");
});

test("a token turns TLS on, except for localhost", (t) => {
  t.true(parse("sc://h/;token=x;use_ssl=false").secure);
  t.true(parse("sc://h", { SPARK_CONNECT_AUTHENTICATE_TOKEN: "x" }).secure);
  t.false(parse("sc://localhost/;token=x").secure);
  t.true(parse("sc://localhost/;token=x;use_ssl=true").secure);
});

test("a mistake in the string is named, and its values are not", (t) => {
  const mistakes = {
    "sc://": /no valid host/,
    "sc://user:hunter2@h": /no valid host/,
    "sc://[1::2::3]": /no valid host/,
    "sc://h:65536": /port/,
    "sc://h/?token=hunter2": /path or a query/,
    "sc://h/;hunter2": /Parameter 1 of the URL is not name=value/,
    "sc://h/;a=1;token=hunter2==": /Parameter 2 .* %3D/,
    "sc://h/;token=hunter2%": /%25/,
    "sc://h/;token=hunter2%0A": /printable ASCII/,
    "sc://h/;token=a;token=hunter2": /repeats/,
    "sc://h/;use_ssl=hunter2": /use_ssl must be true or false/,
    "sc://h/;session_id=hunter2": /UUID/,
    "sc://h/;grpc-timeout=hunter2": /belongs to gRPC/,
    "sc://h/;grpc_keepalive_time_ms=0": /must be from 1/,
  };
  for (const [url, message] of Object.entries(mistakes)) {
    const error = t.throws(() => parse(url), { message });
    t.is(error.errorClass, "INVALID_CONNECT_URL");
    t.false(inspect(error).includes("hunter2"), url);
  }
});

test("any string gives an address or a clear error", (t) => {
  const random = randomFrom(3);
  const pieces = [
    ..."/;;;==:%[]@?#. \0\né\ud800",
    "h",
    "::1",
    "80",
    "%2",
    "%41",
    "/;",
    ";token=hunter2",
    ";a=b",
    "use_ssl",
    "true",
    "a".repeat(3000),
  ];
  let parsed = 0;
  for (let round = 0; round < 20_000; round++) {
    const url = random.pick(["sc://", "sc://h", "sc://h/;"]) + random.list(6, () => random.pick(pieces)).join("");
    try {
      if (!/^[\w.:[\]-]+:\d+$/.test(parse(url).target)) t.fail(url);
      parsed++;
    } catch (error) {
      if (!(error instanceof DoricError) || error.message.includes("hunter2")) t.fail(`${inspect(url)}: ${error}`);
    }
  }
  t.true(parsed > 1000 && parsed < 19_000);
});

test("a server that is not there, or does not answer, is a clear error", async (t) => {
  const [gone, server] = await listening(t);
  await once(server.close(), "close");
  const error = await t.throwsAsync(openSession(`${gone}/;token=hunter2`), {
    message: /127\.0\.0\.1:\d+ cannot be reached/,
  });
  t.is(error.errorClass, "FAILED_CONNECTION");
  t.false(inspect(error, { showHidden: true, depth: 9 }).includes("hunter2"));

  const [silent] = await listening(t, (socket) => t.teardown(() => socket.on("error", () => {}).destroy()));
  await t.throwsAsync(openSession(silent, { connectTimeout: 200 }), { message: /did not answer in time/ });
});

test("the settings that answers depend on cannot be changed", async (t) => {
  const [url] = await listening(t, () => t.fail("It connected."));
  for (const spark of [{ "spark.sql.ansi.enabled": false }, { "spark.sql.session.timeZone": "Europe/Paris" }])
    await t.throwsAsync(openSession(url, { spark }), { message: /CANNOT_MODIFY_CONFIG.* is always/ });
  await t.throwsAsync(openSession(url, { spark: { a: null } }), { message: /must be a string/ });
});
