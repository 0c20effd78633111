import { randomUUID } from "node:crypto";
import fc from "fast-check";
import { expect } from "vitest";
import { literalText } from "@/lib/contracts/common";
import { fromKeywords } from "@/lib/domain/logs/from-keywords";
import { fromLitellm } from "@/lib/domain/logs/from-litellm";
import {
  awkwardText,
  dataEdits,
  fuzzed,
  jsonText,
  mutatedData,
  outcomeOf,
  PATIENT,
  withDataEdits,
} from "@/lib/domain/testing/fuzz";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { submitRequest } from "@/lib/server/change-requests/submit-request";
import { saveConfig } from "@/lib/server/configs/save-config";
import { ingest } from "@/lib/server/request-logs/ingest";
import { fromNative } from "@/lib/server/request-logs/prepare/prepare-rows";
import { ingestTraces } from "@/lib/server/request-logs/ingest-traces";
import { readUploadRows } from "@/lib/server/request-logs/prepare/parse-upload";
import { addApp, addPerson, keyFor, test } from "@/testing/database";
import { keywordsRow, litellmRow, nativeRow, otlpExport, otlpSpan } from "@/testing/log-samples";
import { verifyTenant } from "./verify-tenant";

const verify = (ctx) => verifyTenant(ctx, () => undefined);
const send = (writer, text, adapt = fromNative) => ingest(writer, readUploadRows(Buffer.from(text)), adapt);
const withMetadata = (json) =>
  `{"request":{"id":"${randomUUID()}","timestamp":"${new Date().toISOString()}"},"metadata":{"extra_data":${json}}}`;

const name = fc.oneof(awkwardText, fc.constantFrom("b", "a", "10", "9", "__proto__", "toJSON", "$type", "value"));
const number = fc.oneof(
  fc.bigInt().map(String),
  fc.constantFrom("-0", "1.0", "1e21", "1e999", "5e-324", "0.1234567890123456789"),
);
const { object } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    number,
    fc.oneof(awkwardText, fc.constant("DateTime")).map((text) => JSON.stringify(text)),
    tie("object"),
    fc.array(tie("value"), { maxLength: 3 }).map((items) => `[${items}]`),
  ),
  object: fc
    .array(fc.tuple(name, tie("value")), { maxLength: 4 })
    .map((pairs) => `{${pairs.map(([key, value]) => `${JSON.stringify(key)}:${value}`)}}`),
}));

const fromList = (row) => fromKeywords(row, { id: "arrival", timestamp: new Date().toISOString() });
const formats = fc.constantFrom([nativeRow, fromNative], [litellmRow, fromLitellm], [keywordsRow, fromList]);
const several = (item) => fc.array(item, { minLength: 4, maxLength: 8 });

test("whatever ingest accepts, verifies", PATIENT, async ({ admin }) => {
  const writer = keyFor(admin, "logs:write", await (await addApp(admin, "a: 1"))());
  await fc.assert(
    fc.asyncProperty(formats, several(dataEdits), several(object), async ([rowOf, adapt], mutations, metadata) => {
      await send(
        writer,
        mutations.map((edits) => jsonText(withDataEdits(rowOf(randomUUID()), edits))).join("\n"),
        adapt,
      );
      const body = jsonText(otlpExport(mutations.map((edits) => withDataEdits(otlpSpan(), edits))));
      await ingestTraces(writer, new Request("http://gatebook.test/", { method: "POST", body }));
      expect(await send(writer, metadata.map(withMetadata).join("\n"))).toMatchObject({ accepted: metadata.length });
      expect(await verify(admin)).toMatchObject({ type: "verified" });
    }),
    { ...fuzzed(20), endOnFailure: true },
  );
});

test("whatever a save or a request accepts, verifies", PATIENT, async ({ admin }) => {
  const [app, member] = [await addApp(admin, "a: 1"), await addPerson(admin, "member")];
  const content = fc.oneof(
    object,
    mutatedData(fc.constant({ models: [{ name: "a", rpm: 1 }], api_key: "sample" })).map((data) => jsonText(data)),
  );
  const words = awkwardText.filter((text) => literalText(200).safeParse(text).success);
  await fc.assert(
    fc.asyncProperty(content, words, fc.boolean(), async (text, message, isRequest) => {
      const change = { base_version: (await app()).liveVersion, content: text };
      await outcomeOf(async () => {
        if (!isRequest) return saveConfig(admin, await app(), { ...change, message });
        const { id } = await submitRequest(member, await app(), {
          ...change,
          title: `A ${message}`,
          description: message,
        });
        return approveRequest(admin, id, message);
      });
      expect(await verify(admin)).toMatchObject({ type: "verified" });
    }),
    { ...fuzzed(40), endOnFailure: true },
  );
  expect((await app()).liveVersion).toBeGreaterThan(10);
});

test("nested metadata verifies in the order in which it was sent, and any change to it shows", async ({ admin }) => {
  const writer = keyFor(admin, "logs:write", await (await addApp(admin, "a: 1"))());
  await send(writer, withMetadata('{"user":{"name":"x","id":1234567890123456789},"plan":"{\\"b\\":1,\\"a\\":2}"}'));
  expect(await admin.db.$queryRaw`SELECT metadata ->> 'user' AS text FROM logs.requests`).toEqual([
    { text: '{"name":"x","id":1234567890123456789}' },
  ]);
  expect(await verify(admin)).toMatchObject({ type: "verified" });

  const setText = (field, text) => `metadata = metadata || jsonb_build_object('${field}', '${text}')`;
  for (const change of [
    setText("user", '{"name":"y","id":1234567890123456789}'),
    setText("user", '{"name":"x","id":1234567890123456788}'),
    setText("user", '{"name":"y","name":"x","id":1234567890123456789}'),
    setText("plan", '{"a":2,"b":1}'),
    setText("more", "1"),
    "metadata = metadata - 'user'",
    "record = replace(record, '6789', '6788'), metadata = replace(metadata::text, '6789', '6788')::jsonb",
  ]) {
    const undone = admin.db.$transaction(async (tx) => {
      await tx.$executeRaw`ALTER TABLE logs.requests DISABLE TRIGGER USER`;
      await tx.$executeRawUnsafe(`UPDATE logs.requests SET ${change}`);
      throw await verify({ ...admin, db: tx });
    });
    await expect(undone, change).rejects.toEqual({ type: "failed", problem: "Request 1 differs from its record." });
  }
});
