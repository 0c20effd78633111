import { actorName } from "@/lib/client/wording";
import type { Page } from "@/lib/contracts/common";
import { getConfig, listVersions, previewConfig, type Diff, type Version } from "@/lib/contracts/configs";
import { connect, type Connection } from "./connection";
import { diffLines } from "./diff-lines";
import { EXIT, paint, printable, report, type Output } from "./output";
import { readConfig } from "./read-config";

const MAX_PAGE_SIZE = 200;

export type Comparison = { diff: Diff; liveVersion: number; lines: string[] };

/** What is shown is the server's sealed copy of the file, never the file itself. */
export async function compareWithLive(
  server: Connection,
  app: string,
  content: string,
  via?: "request",
): Promise<Comparison> {
  const { text, warnings, ...diff } = await server.call(previewConfig, {
    params: { app },
    query: { include: "text", via },
    body: { content },
  });
  const { live_version: liveVersion = 0, live_content: before = "", content: after = "" } = text ?? {};
  const lines = diff.changed ? diffLines(diff, before, after) : [`No difference from v${liveVersion} of ${app}.`];
  return { diff, liveVersion, lines };
}

export async function diff(app: string, file: string, options: Output): Promise<void> {
  const content = await readConfig(file);
  const comparison = await compareWithLive(connect(), app, content);
  report(options, { ...comparison.diff, live_version: comparison.liveVersion }, comparison.lines);
  if (comparison.diff.changed) process.exitCode = EXIT.differs;
}

export async function pull(app: string, options: Output): Promise<void> {
  const config = await connect().call(getConfig, { params: { app } });
  if (options.json) report(options, config, []);
  else
    process.stdout.write(process.stdout.isTTY ? config.content.split("\n").map(printable).join("\n") : config.content);
}

function logLine(version: Version): string {
  const { number, created_at: time, actor, requested_by: requester, operation, message, sections } = version;
  const who = actorName(actor) + (requester ? ` for ${actorName(requester)}` : "");
  const mark = version.override_reason ? "[policy overridden] " : "";
  const what = mark + (message?.split("\n")[0] ?? sections.join(", "));
  return `${paint("bold", `v${number}`.padEnd(5))} ${paint("dim", `${time.slice(0, 19)}Z`)}  ${printable(`${operation.padEnd(13)}  ${who}  ${what}`)}`;
}

export async function log(app: string, options: Output & { limit: number }): Promise<void> {
  const server = connect();
  const items: Version[] = [];
  let cursor: string | null = null;
  do {
    const limit = Math.min(MAX_PAGE_SIZE, options.limit - items.length);
    const page: Page<Version> = await server.call(listVersions, { params: { app }, query: { limit, cursor } });
    items.push(...page.items);
    cursor = page.next_cursor;
  } while (cursor && items.length < options.limit);
  report(options, { items, next_cursor: cursor }, items.map(logLine));
}
