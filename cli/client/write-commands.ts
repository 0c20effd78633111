import path from "node:path";
import { prompting } from "@/cli/prompt";
import { fateIfOvertaken } from "@/lib/client/wording";
import { checkConfig, createApp } from "@/lib/contracts/apps";
import {
  amendRequest,
  getRequest,
  listRequests,
  submitRequest,
  type ChangeRequest,
} from "@/lib/contracts/change-requests";
import { previewRollback, putConfig, rollBack, type Diff, type Saved } from "@/lib/contracts/configs";
import { refuseProblems } from "@/lib/domain/errors";
import { withArticle, type FormatName } from "@/lib/domain/formats/names";
import { OperatorError } from "@/lib/domain/operator-error";
import { connect, type Connection } from "./connection";
import { diffLines, findingLines } from "./diff-lines";
import { EXIT, paint, printable, report, type Output } from "./output";
import { compareWithLive } from "./read-commands";
import { readConfig } from "./read-config";

export type ChangeOptions = Output & { message?: string; overrideReason?: string; yes?: boolean };
type ProposeOptions = Output & {
  title?: string;
  description?: string;
  base?: number;
  followLive?: boolean;
  amend?: number;
  applyAt?: string;
  revertAt?: string;
};
type RollbackOptions = ChangeOptions & { keepSecrets?: boolean };

/** Shows a change. On a terminal it also asks; a script has said what it wants by running the command. */
async function confirmChange({ json, yes }: ChangeOptions, lines: string[], question: string): Promise<boolean> {
  const asks = process.stdin.isTTY && !yes;
  // With --json or a redirected output, the person who is asked must still see what about.
  if (asks && (json || !process.stdout.isTTY)) console.error([...lines, ""].join("\n"));
  else if (!json) console.log([...lines, ""].join("\n"));
  if (!asks || /^y(?:es)?$/i.test((await prompting((ask) => ask(`${question} [y/N] `)))?.trim() ?? "")) return true;
  report({ json }, { changed: false }, ["Nothing was changed."]);
  process.exitCode = EXIT.differs;
  return false;
}

/** A key may not list other people's requests, and is then told nothing. */
async function overtakenLines(server: Connection, app: string): Promise<string[]> {
  const list = (status: string): Promise<ChangeRequest[]> =>
    server.call(listRequests, { query: { app, status, order: "oldest" } }).then(
      ({ items }) => items,
      () => [],
    );
  return [...(await list("scheduled")), ...(await list("pending"))]
    .filter(({ outdated }) => !outdated)
    .map((request) =>
      paint(
        "yellow",
        printable(
          `This overtakes the ${request.status} request #${request.number}, "${request.title}". ${fateIfOvertaken(request)}`,
        ),
      ),
    );
}

function reportSaved(options: Output, app: string, saved: Saved, { findings }: Diff): void {
  const { number } = saved.version;
  report(options, { ...saved, findings }, [
    saved.changed ? paint("green", `v${number} of ${app} is live.`) : `No difference from v${number} of ${app}.`,
  ]);
}

export async function importApp(name: string, file: string, options: Output & { format?: FormatName }): Promise<void> {
  const content = await readConfig(file);
  const format = options.format ?? (await import("@/lib/domain/formats/formats")).detectFormat(content);
  const server = connect();
  const { findings = [] } = await server.call(checkConfig, { body: { format, content } });
  const app = await server.call(createApp, { body: { name, format, content } });
  report(options, { ...app, findings }, [
    ...findingLines(findings),
    `Created ${name} as ${withArticle(format)} app: ${server.url}/apps/${name}`,
    ...(app.caveat ? [paint("yellow", app.caveat)] : []),
  ]);
}

/** The base is the version that was shown, so a change that lands meanwhile is a conflict and is not overwritten. */
export async function apply(app: string, file: string, options: ChangeOptions & { base?: number }): Promise<void> {
  const content = await readConfig(file);
  const server = connect();
  const { diff, liveVersion, lines } = await compareWithLive(server, app, content);
  if (diff.changed) lines.push(...(await overtakenLines(server, app)));
  const isOvertaken = (options.base ?? liveVersion) !== liveVersion;
  if (diff.changed && !isOvertaken && !(await confirmChange(options, lines, `Make this live in ${app}?`))) return;
  const body = {
    base_version: options.base ?? liveVersion,
    content,
    message: options.message,
    override_reason: options.overrideReason,
  };
  reportSaved(options, app, await server.call(putConfig, { params: { app }, body }), diff);
}

async function findThread(server: Connection, app: string, number: number): Promise<ChangeRequest> {
  const request = await server.call(getRequest, { params: { id: String(number) } });
  if (request.app !== app) throw new OperatorError(`Request #${number} is for ${request.app}, and not for ${app}.`);
  return request;
}

export function describeSubmission({ status, applied_version: version, reason }: ChangeRequest, url: string): string {
  if (status === "pending") return `Submitted for approval: ${url}`;
  const outcome = version
    ? `and live as v${version}`
    : status === "scheduled"
      ? "and scheduled"
      : `but not applied. ${reason}`;
  return `Approved by a policy, ${outcome}: ${url}`;
}

export async function propose(app: string, file: string, options: ProposeOptions): Promise<void> {
  const content = await readConfig(file);
  const server = connect();
  const { diff, liveVersion, lines } = await compareWithLive(server, app, content, "request");
  if (!diff.changed) return report(options, { changed: false }, lines);
  const { title, description, base = liveVersion, followLive, amend } = options;
  const body = {
    base_version: base,
    content,
    title,
    description,
    follow_live: followLive,
    apply_at: options.applyAt,
    revert_at: options.revertAt,
  };
  const fallback = `Update from ${file === "-" ? "a script" : path.basename(file)}`;
  const request = amend
    ? await server.call(amendRequest, { params: { id: (await findThread(server, app, amend)).id }, body })
    : await server.call(submitRequest, { params: { app }, body: { ...body, title: title ?? fallback } });
  const url = `${server.url}/requests/${request.id}`;
  report(options, { ...request, changed: true, url, findings: diff.findings }, [
    ...lines,
    "",
    describeSubmission(request, url),
  ]);
}

export async function rollback(app: string, target: number, options: RollbackOptions): Promise<void> {
  const server = connect();
  const choice = { version_id: String(target), secrets: options.keepSecrets ? "keep_current" : "restore" } as const;
  const plan = await server.call(previewRollback, { params: { app }, query: choice });
  // A policy is left to the rollback itself, which may override it.
  const blockers = plan.blockers.filter(({ code }) => code !== "policy_blocked");
  if (blockers.length > 0) throw refuseProblems("rollback_blocked", blockers);
  const lines = diffLines(plan.diff, plan.live_content, plan.content);
  if (!options.keepSecrets && plan.diff.changes.some(({ secret, type }) => secret && type === "updated"))
    lines.push("", paint("yellow", "An older secret would be live again. --keep-secrets keeps today's."));
  if (plan.diff.changed) lines.push(...(await overtakenLines(server, app)));
  if (plan.diff.changed && !(await confirmChange(options, lines, `Roll ${app} back to v${target}?`))) return;
  const body = {
    ...choice,
    base_version: plan.live_version,
    message: options.message,
    override_reason: options.overrideReason,
  };
  reportSaved(options, app, await server.call(rollBack, { params: { app }, body }), plan.diff);
}
