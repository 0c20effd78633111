import { randomBytes } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { toStream } from "@/lib/server/http/download";
import { sendAnswer } from "./send-answer";

const LARGE = JSON.stringify(Array.from({ length: 500 }, (_, id) => ({ id, model: "sample" })));

const answerOf = (body, headers, status = 200) =>
  new Response(body, { status, headers: { "content-type": "application/json", ...headers } });

async function serve(makeAnswer) {
  const server = http.createServer((_request, response) => {
    const left = new AbortController();
    response.once("close", () => response.writableFinished || left.abort());
    sendAnswer(makeAnswer(response), response, { left: left.signal, mayCompress: true }).catch(() =>
      response.destroy(),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

const open = async (url, headers) => (await once(http.get(url, { headers, agent: false }), "response"))[0];

test.for([
  ["gzip, deflate", "gzip"],
  ["gzip, deflate, br, zstd", "br"],
  ["br;q=0.5, GZIP", "gzip"],
  ["*", "br"],
  ["*, br;q=0", "gzip"],
  ["gzip;q=0", null],
  ["identity, gzip;q=0.5", null],
  ["zstd", null],
  [";;,q=", null],
])("a client that accepts %s gets %s", async ([accepted, encoding]) => {
  const response = await fetch(await serve(() => answerOf(LARGE)), { headers: { "accept-encoding": accepted } });
  expect([response.headers.get("content-encoding"), response.headers.get("vary"), await response.text()]).toEqual([
    encoding,
    "Accept-Encoding",
    LARGE,
  ]);
});

const GZIP = { "accept-encoding": "gzip" };

test.for([
  ["a client that names no encoding", {}, LARGE],
  ["a request from another site", { ...GZIP, "sec-fetch-site": "cross-site" }, LARGE],
  ["a small answer", GZIP, "{}"],
  ["an empty answer", GZIP, ""],
  ["an event stream", GZIP, LARGE, { "content-type": "text/event-stream" }],
  ["an answer with an ETag", GZIP, LARGE, { etag: '"one"' }],
  ["an answer with a length", GZIP, LARGE, { "content-length": String(LARGE.length) }],
  ["what is compressed already", GZIP, gzipSync(randomBytes(5000)), { "content-encoding": "gzip" }],
  ["a 304", GZIP, null, {}, 304],
])("the bytes stay as they are for %s", async ([, asked, body, headers, status]) => {
  const response = await open(await serve(() => answerOf(body, headers, status)), asked);
  expect(response.headers["content-encoding"]).toBe(headers?.["content-encoding"]);
  expect((await buffer(response)).equals(Buffer.from(body ?? ""))).toBe(true);
});

test("a client that refuses plain answers gets even a small one compressed", async () => {
  const headers = { "accept-encoding": "gzip, identity;q=0" };
  const response = await fetch(await serve(() => answerOf("{}")), { headers });
  expect([response.headers.get("content-encoding"), await response.text()]).toEqual(["gzip", "{}"]);
});

test.for(["gzip", "br"])("with %s, each line of a slow stream arrives before the next is made", async (encoding) => {
  let goOn;
  async function* lines() {
    for (const line of ["one\n", "two\n"]) {
      const taken = new Promise((resolve) => (goOn = resolve));
      yield line;
      await taken;
    }
    throw new Error("Broken");
  }
  const response = await fetch(await serve(() => answerOf(toStream(lines()))), {
    headers: { "accept-encoding": encoding },
  });
  expect(response.headers.get("content-encoding")).toBe(encoding);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (const line of ["one\n", "two\n"]) {
    expect((await reader.read()).value).toBe(line);
    goOn();
  }
  await expect(reader.read(), "A stream that broke off must not look whole").rejects.toThrow();
});

test("a client that reads nothing holds the stream up, and one that leaves ends it", async () => {
  let [made, isEnded, sent] = [0, false, undefined];
  async function* endless() {
    try {
      for (; ; made++) yield randomBytes(262_144);
    } finally {
      isEnded = true;
    }
  }
  const response = await open(await serve((out) => ((sent = out), answerOf(toStream(endless())))), GZIP);
  let before;
  await expect.poll(() => before === (before = made) && sent.writableNeedDrain, { timeout: 20_000 }).toBe(true);
  expect(made * 262_144 - sent.socket.bytesWritten).toBeLessThan(2_000_000);
  response.destroy();
  await expect.poll(() => isEnded, { timeout: 20_000 }).toBe(true);
});
