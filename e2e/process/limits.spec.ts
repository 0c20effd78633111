import { gzipSync } from "node:zlib";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

const MIB = 2 ** 20;

test("input past each limit is refused by a server whose heap is capped at 256 MB, and it serves on", async ({
  admin,
  replica,
}) => {
  await admin.addApp(LITELLM);
  const { api } = await replica({ NODE_OPTIONS: "--max-old-space-size=256" });
  const [editor, writer] = [api.as(admin.token), api.as((await admin.key(["logs:write"], "chat")).token)];
  const save = (content) => editor.outcome("PUT", "/apps/chat/config", { base_version: 1, content });
  const upload = (path, bytes, type = "application/json") =>
    writer.outcome("POST", path, gzipSync(bytes, { level: 1 }), { "content-encoding": "gzip", "content-type": type });
  const aliases = Array.from({ length: 30 }, (_, level) => `a${level + 1}: &a${level + 1} [*a${level}, *a${level}]\n`);

  expect({
    size: await save(`a: ${"x".repeat(MIB)}`),
    depth: await save(`a: ${"[".repeat(500_000)}`),
    aliases: await save(`a0: &a0 [x]\n${aliases.join("")}`),
    decompressed: await upload("/logs", Buffer.alloc(200 * MIB, " ")),
    rows: await upload("/logs", "{}\n".repeat(100_001)),
    values: await upload("/logs", `[${"{},".repeat(10 * MIB)}{}]`),
    nesting: await upload("/logs", "[".repeat(30 * MIB)),
    spans: await upload("/v1/traces", Buffer.alloc(30 * MIB, Buffer.of(0x0a, 0)), "application/x-protobuf"),
  }).toEqual({
    size: "413 too_large",
    depth: "422 invalid_config",
    aliases: "422 invalid_config",
    decompressed: "413 too_large",
    rows: "413 too_large",
    values: "413 too_large",
    nesting: "413 too_large",
    // OTLP's errors are in the encoding of the request.
    spans: "413",
  });
  expect(await editor.get("/apps/chat")).toMatchObject({ live_version: 1 });
});
