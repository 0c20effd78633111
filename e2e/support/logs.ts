import { LITELLM } from "./samples";
import { test as base, expect } from "./terminal";

export { expect };

export const minutesAgo = (minutes) => new Date(Date.now() - minutes * 60_000).toISOString();

/** A request of the export format, half an hour old unless it says otherwise. */
export const logOf = (id, { request, ...rest } = {}) => ({
  request: { id, timestamp: minutesAgo(30), ...request },
  ...rest,
});

export const test = base.extend({
  /** The app "chat", with a key for each way in and out. */
  logs: async ({ admin, nobody }, provide) => {
    await admin.addApp(LITELLM);
    const [writer, reader, exporter] = [
      await admin.key(["logs:write"], "chat"),
      await admin.key(["logs:read"]),
      await admin.key(["logs:export"]),
    ];
    await provide({
      writer,
      reader,
      send: (rows, key = writer) => key.post("/logs", rows),
      list: (query = "", body) => reader.ok(body ? "POST" : "GET", `/api/request-logs/list/?${query}`, body),
      async exported(query = "", key = exporter) {
        const response = await fetch(`${nobody.url}/llmgateway/logs/export?${query}`, {
          headers: { "x-quilr-log-export-key": key.token },
        });
        expect(response.headers.get("content-type")).toBe("application/x-ndjson");
        const lines = (await response.text()).split(/(?<=\n)/).map((line) => JSON.parse(line));
        return { status: response.status, lines, start: lines[0], rows: lines.slice(1, -1), end: lines.at(-1) };
      },
    });
  },
});
