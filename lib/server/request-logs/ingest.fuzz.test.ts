import { randomUUID } from "node:crypto";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test as plainTest } from "vitest";
import { fromKeywords } from "@/lib/domain/logs/from-keywords";
import { fromLitellm } from "@/lib/domain/logs/from-litellm";
import { fromOtlp } from "@/lib/domain/logs/from-otlp";
import { listItem } from "@/lib/domain/logs/list-item";
import { completionMessage, promptMessages, messageText } from "@/lib/domain/logs/messages";
import {
  CANARY,
  dataEdits,
  fuzzed,
  jsonText,
  outcomeOf,
  PATIENT,
  PLANTED_KEY,
  position,
  textEdits,
  withDataEdits,
  withTextEdits,
} from "@/lib/domain/testing/fuzz";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { storedRows } from "@/testing/clickhouse";
import { addApp, keyFor, test } from "@/testing/database";
import { keywordsRow, litellmRow, nativeRow, otlpExport, otlpProtobuf, otlpSpan, SECRET } from "@/testing/log-samples";
import { ingest } from "./ingest";
import { fromNative } from "./prepare/prepare-rows";
import { ingestKeywords } from "./ingest-keywords";
import { ingestTraces } from "./ingest-traces";
import { readUploadRows } from "./prepare/parse-upload";
import { Unreadable } from "./prepare/split-rows";
import { readUpload } from "./read-upload";

const RUNS = 15;

/** After the edits, so that none leaves half a key. The space keeps it out of the middle of a word. */
const planted = (text) => text.replaceAll(SECRET, ` ${PLANTED_KEY}`);
const upload = (body, headers = {}) => new Request("http://gatebook.test/", { method: "POST", body, headers });

async function setUp(admin) {
  const writer = keyFor(admin, "logs:write", await (await addApp(admin, "a: 1"))());
  let seen = 0;
  const byId = new Map();
  /** The ids that were stored since the last call. Their rows must hold no key, and must be fit to be shown. */
  async function newIds() {
    const rows = await storedRows(admin, seen + 1);
    seen = rows.at(-1)?.entry ?? seen;
    for (const row of rows) {
      const [{ unique_id: id, record }, whole] = [row, JSON.stringify(row)];
      byId.set(id, row);
      // An id is kept whatever it looks like, because it tells a request from its duplicate.
      if (!id.toLowerCase().includes(CANARY.toLowerCase())) expect(whole).not.toMatch(new RegExp(CANARY, "i"));
      const parsed = JSON.parse(record);
      JSON.stringify(listItem(parsed, { app: "app", tenant: "Test" }));
      const { request_text: asked, response_text: answered } = parsed.payload;
      [...promptMessages(asked), completionMessage(answered) ?? {}].forEach(messageText);
    }
    return rows.map((row) => row.unique_id);
  }
  /** What was stored for a row, without what differs between two sendings of one sample. */
  function stored(id) {
    const { model, provider_id, status_code, cost, total_request_tokens, record } = byId.get(id);
    return { model, provider_id, status_code, cost, total_request_tokens, payload: JSON.parse(record).payload };
  }
  return { writer, newIds, stored };
}

const fromList = (row) => fromKeywords(row, { id: "arrival", timestamp: new Date().toISOString() });
const formats = fc.constantFrom([nativeRow, fromNative], [litellmRow, fromLitellm], [keywordsRow, fromList]);
const batch = fc.array(dataEdits, { minLength: 1, maxLength: 8 });

test("a bad row never costs the good ones, and no key is stored", PATIENT, async ({ admin }) => {
  const { writer, newIds, stored } = await setUp(admin);
  await fc.assert(
    fc.asyncProperty(formats, batch, fc.option(textEdits), async ([rowOf, adapt], mutations, damage) => {
      const good = [randomUUID(), randomUUID()];
      const [first, last] = good.map((id) => jsonText(rowOf(id)));
      const bad = mutations.map((edits, index) => jsonText(withDataEdits(rowOf(`${good[0]}-${index}`), edits)));
      const body = damage
        ? [first, withTextEdits(bad[0], damage), ...bad.slice(1), last].join("\n")
        : `[${[first, ...bad, last].join()}]`;
      const rows = readUploadRows(Buffer.from(planted(body)));
      const receipt = await ingest(writer, rows, adapt);
      expect(JSON.stringify(receipt)).not.toContain(CANARY);
      const ids = await newIds();
      expect(ids).toEqual(expect.arrayContaining(good));
      expect(ids).toHaveLength(receipt.accepted);

      // Each good row is stored as it would have been alone, and a rejection points at a row between them.
      const alone = randomUUID();
      await ingest(writer, [JSON.parse(planted(jsonText(rowOf(alone))))], adapt);
      expect(await newIds()).toEqual([alone]);
      for (const id of good) expect(stored(id)).toEqual(stored(alone));
      expect(rows).toHaveLength(damage ? body.split("\n").filter((line) => line.trim()).length : bad.length + 2);
      const unreadable = rows.flatMap((row, index) => (row instanceof Unreadable ? [index] : []));
      const rejected = receipt.rejected.map(({ index }) => index);
      expect(rejected).toEqual(expect.arrayContaining(unreadable));
      expect(rejected.filter((index) => index < 1 || index > rows.length - 2)).toEqual([]);
      expect(receipt.accepted + receipt.duplicates + rejected.length).toBeLessThanOrEqual(rows.length);
    }),
    fuzzed(RUNS),
  );
});

test("a bad span never costs the good ones, in JSON or in protobuf", PATIENT, async ({ admin }) => {
  const { writer, newIds, stored } = await setUp(admin);
  await ingestTraces(writer, upload(planted(jsonText(otlpExport([otlpSpan()])))));
  const alone = stored((await newIds())[0]);
  await fc.assert(
    fc.asyncProperty(batch, fc.boolean(), async (mutations, isProtobuf) => {
      const good = otlpSpan();
      const text = planted(jsonText(otlpExport([...mutations.map((edits) => withDataEdits(otlpSpan(), edits)), good])));
      const request = isProtobuf
        ? upload(otlpProtobuf(JSON.parse(text)), { "content-type": "application/x-protobuf" })
        : upload(text);
      expect(await (await ingestTraces(writer, request)).text()).not.toContain(CANARY);
      expect(await newIds()).toContain(`${good.traceId}-${good.spanId}`);
      expect(stored(`${good.traceId}-${good.spanId}`)).toEqual(alone);
    }),
    fuzzed(RUNS),
  );
});

test("a damaged body is refused or taken in, whatever its encoding", PATIENT, async ({ admin }) => {
  const { writer, newIds } = await setUp(admin);
  const send = async (request) => ingest(writer, readUploadRows(await readUpload(request)), fromNative);
  const traces = (request) => ingestTraces(writer, request);
  const ways = {
    native: [() => nativeRow(randomUUID()), send],
    utf16: [() => [nativeRow(randomUUID())], send, (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
    keywords: [() => keywordsRow(randomUUID()), (request) => ingestKeywords(writer, request)],
    json: [() => otlpExport([otlpSpan()]), traces],
    protobuf: [() => otlpExport([otlpSpan()]), traces, (text) => otlpProtobuf(JSON.parse(text))],
  };
  const intact = Object.keys(ways).flatMap((way) => [true, false].map((isZipped) => [way, [], [], isZipped]));
  const byteEdits = fc.array(fc.tuple(position, fc.constantFrom(0, 1, 1, 9999), fc.uint8Array({ maxLength: 3 })), {
    maxLength: 2,
  });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...Object.keys(ways)),
      dataEdits,
      byteEdits,
      fc.boolean(),
      async (way, edits, damage, isZipped) => {
        const [sample, take, encode = Buffer.from] = ways[way];
        const bytes = encode(jsonText(withDataEdits(sample(), edits)));
        const body = damage.reduce(
          (all, [at, cut, noise]) =>
            Buffer.concat([all.subarray(0, at % (all.length + 1)), noise, all.subarray((at % (all.length + 1)) + cut)]),
          isZipped ? gzipSync(bytes) : bytes,
        );
        const headers = { "content-type": `application/x-${way}`, "content-encoding": isZipped ? "gzip" : "identity" };
        const { value, refusal } = await outcomeOf(() => take(upload(body, headers)));
        const ids = await newIds();
        if (edits.length + damage.length === 0) expect(ids).toHaveLength(1);
        if (refusal) expect(ids).toEqual([]);
        else if (!(value instanceof Response)) expect(ids).toHaveLength(value.accepted);
      },
    ),
    { ...fuzzed(2 * RUNS + intact.length), examples: intact },
  );
});

plainTest("a very long service name is not copied into every span's row", () => {
  const request = otlpExport([otlpSpan()]);
  const serviceOf = () => fromOtlp(request, sha256)[0].metadata.extra_data["service.name"];
  expect(serviceOf()).toBe("search");
  request.resourceSpans[0].resource.attributes[0].value.stringValue = "a".repeat(256);
  expect(serviceOf()).toBeUndefined();
});
