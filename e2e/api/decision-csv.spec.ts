import canonicalize from "canonicalize";
import { parse as parseCsv } from "csv-parse/sync";
import { keccak } from "hash-wasm";
import { gatebook } from "@/e2e/support/gatebook";
import { expect, logOf, minutesAgo, test } from "@/e2e/support/logs";

test("the CSV has real hashes and inert cells, and verifies whole, filtered, and not once altered", async ({
  admin,
  auditor,
  nobody,
  logs,
  files,
  run,
}) => {
  const timestamp = minutesAgo(30);
  const reason = '=HYPERLINK("x"), 被拒绝\nsecond line';
  await logs.send(
    ["openai", "anthropic", "openai", "openai", "@odd"].map((provider, index) =>
      logOf(`row-${index}`, {
        request: { timestamp, provider, endpoint: "/v1/chat", error_message: reason },
        guardrails: { is_blocked: index === 4 },
        cost_usd: index ? null : 0.000123,
        config_version: 1,
      }),
    ),
  );
  const { text, headers } = await auditor.send("GET", "/api/audit/export");
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-type": "text/csv; charset=utf-8",
    "content-disposition": expect.stringMatching(/^attachment; filename="audit-log-\d{8}\.csv"$/),
    "x-export-row-limit": "100000",
    "x-export-truncated": "false",
  });
  const rows = parseCsv(text, { columns: true });
  const {
    type: _type,
    schema_version: _schema,
    cursor: _cursor,
    app: _app,
    ...record
  } = (await logs.exported()).rows[0];
  expect(rows.at(-1)).toEqual({
    id: "1",
    timestamp: String(Date.parse(timestamp)),
    intent_type: "api_call",
    service: "openai",
    action: "POST /v1/chat",
    decision: "approved",
    reason: "",
    cost_usd: "0.00012300",
    policy_version_hash: await keccak((await admin.get("/apps/chat/config")).content, 256),
    intent_hash: await keccak(canonicalize(record), 256),
    permit_hash: "",
    merkle_root: expect.any(String),
  });
  expect(rows[0]).toMatchObject({
    id: "5",
    service: "'@odd",
    decision: "denied",
    reason: `'${reason}`,
    cost_usd: "",
    merkle_root: (await admin.get("/ledgers/requests/checkpoint")).root,
  });

  const time = Date.parse(timestamp);
  const filtered = async (query) =>
    parseCsv(await auditor.get(`/api/audit/export?${query}`), { columns: true })
      .map(({ id }) => id)
      .join();
  expect([
    await filtered(`service=openai&from=${time}&to=${time}`),
    await filtered("decision=denied"),
    await filtered(`from=${time + 1}`),
  ]).toEqual(["4,3,1", "5", ""]);
  expect([
    (await nobody.send("GET", "/api/audit/export")).json,
    (await auditor.send("GET", "/api/audit/export?decision=maybe")).status,
  ]).toEqual([{ error: "unauthorized" }, 400]);

  const part = await auditor.get("/api/audit/export?service=openai");
  const offline = (content) => gatebook(["verify", files.write("export.csv", content)], { ...files.settings });
  expect(await offline(text)).toMatchObject({ code: 0, stdout: expect.stringContaining("unbroken from entry 1") });
  expect(await offline(text.replace("anthropic", "anthropiX"))).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("Entry 2 does not match"),
  });
  const resavings = [
    [text.replaceAll("0.00012300", "0.000123"), "a cost reads 0.000123"],
    [text.replaceAll("0.00012300", "1.2E-04"), "a cost reads 1.2E-04"],
    [text.replaceAll(String(Date.parse(timestamp)), "1.79E+12"), "a timestamp reads 1.79E+12"],
    [
      parseCsv(text)
        .map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(";"))
        .join("\r\n"),
      "semicolons",
    ],
    [Buffer.from(`\uFEFF${text}`, "utf16le"), "UTF-16"],
    [`${text}Total,,,,,,,0.000123,,,,\n`, "such as a total"],
    ["", "is empty"],
    [await auditor.get("/log-export"), "Export them as CSV"],
  ];
  for (const [content, trace] of resavings)
    expect(await offline(content)).toMatchObject({ code: 2, stderr: expect.stringContaining(trace) });
  expect((await offline(`${text}\n \n`)).code).toBe(0);
  expect((await offline(text.replace("0.00012300", "0.5"))).code).toBe(1);
  expect(await offline(part)).toMatchObject({ code: 2, stderr: expect.stringContaining("entry 3 needs a proof") });
  expect((await run(auditor, "verify", files.write("part.csv", part))).code).toBe(0);
  expect(
    await run(auditor, "verify", files.write("part.csv", part.replace(/^(3,.*)approved/m, "$1denied"))),
  ).toMatchObject({ code: 1, stdout: expect.stringContaining("Entry 3") });
});
