import type { Connection } from "@/cli/client/connection";
import { ApiError } from "@/lib/client/api";
import {
  getLive,
  reportDrift,
  reportGateway,
  reportTrial,
  type DeliveryNotes,
  type GatewayHealth,
} from "@/lib/contracts/delivery";
import type { BodyOf } from "@/lib/contracts/endpoint";
import type { Rendering } from "@/lib/domain/delivery/portkey-config";
import { decodeFile } from "@/lib/domain/document/decode-file";
import { checkSize } from "@/lib/domain/document/text";
import { hashContent, type Delivery, type GatewayFile } from "./gateway-file";
import type { Reloader } from "./reloader";

export type SyncTarget = { app: string; gateway: string; as?: Rendering; reloader?: Reloader };
export type Log = (event: string, message: string, facts?: object) => void;
/** How long to wait for a change, and what ends the wait early. */
export type Wait = { seconds: number; signal: AbortSignal };
export type Fetched = Delivery & { body: string };

const HEARTBEAT_MS = 30_000;
const HEARTBEAT_TIMEOUT_MS = 5000;

function describeEdit(bytes: Buffer | undefined): BodyOf<typeof reportDrift>["file"] {
  if (!bytes) return "deleted";
  try {
    const text = decodeFile(bytes);
    checkSize(text);
    return { text };
  } catch {
    return "unreadable";
  }
}

/** The steps of keeping one file in sync. Each throws when the server is away, and leaves the file as it was. */
export class Syncer {
  private lastNotes = "";
  /** The hash of the edit that has been reported, while it is still in the file. */
  private reportedEdit?: string;

  constructor(
    private readonly server: Connection,
    private readonly file: GatewayFile,
    private readonly target: SyncTarget,
    private readonly log: Log,
  ) {}

  /** An edit is reported before the file is restored, so that it is never lost unseen. */
  async reportEdit(bytes: Buffer | undefined): Promise<boolean> {
    const { app, gateway, as } = this.target;
    const body = { gateway, as, version: this.file.held?.version ?? 1, file: describeEdit(bytes) };
    if (bytes) this.file.keepEdit?.(bytes);
    const { changed, paths } = await this.server
      .call(reportDrift, { params: { app }, body })
      .catch((error: unknown) => {
        // After an older backup was restored, the server no longer has the version that was edited.
        if (!(error instanceof ApiError && error.code === "invalid_request")) throw error;
        return this.server.call(reportDrift, { params: { app }, body: { ...body, version: 1, file: "unreadable" } });
      });
    this.reportedEdit = hashContent(bytes);
    if (bytes && !changed) await this.file.confirm?.(bytes);
    const where = paths.length > 0 ? ` at ${paths.join(", ")}` : "";
    if (changed)
      this.log(
        "drift",
        `Drift: the file was ${bytes ? `changed by hand${where}` : "deleted"}. Review it at ${this.server.url}/apps/${app}/gateways`,
        { paths },
      );
    return changed;
  }

  /** Reports an edit that was made since the pass began, as during a wait, a check or a trial. */
  async reportLateEdit(): Promise<void> {
    const found = await this.file.inspect();
    if (found.state !== "edited") this.reportedEdit = undefined;
    else if (this.file.held?.version !== 0 && hashContent(found.bytes) !== this.reportedEdit)
      await this.reportEdit(found.bytes);
  }

  /** Fetches the live config, unless it is the known one. Then only its number comes back, which may be a later one. */
  async fetch(known: Delivery | undefined, { seconds, signal }: Wait): Promise<Fetched | { version: number }> {
    const headers = known && {
      "if-none-match": known.etag,
      prefer: `wait=${seconds}`,
      "x-gatebook-version": String(known.version),
    };
    const response = await this.server.send(
      getLive,
      { params: { app: this.target.app }, query: { as: this.target.as, gateway: this.target.gateway } },
      { headers, signal },
    );
    const [version, etag] = [Number(response.headers.get("x-gatebook-version")), response.headers.get("etag")];
    // A proxy's sign-in page must never become the gateway's config.
    if (!version || !etag) throw new ApiError("unavailable", `What answers at ${this.server.url} is not Gatebook.`);
    if (known && response.status === 304) return { version };
    const body = await response.text().catch(() => {
      throw new ApiError("network", "The connection broke while the config was arriving.");
    });
    return { version, etag, body };
  }

  async install({ body, version, etag }: Delivery & { body: string | Buffer }): Promise<{ isChanged: boolean }> {
    const { isChanged, copy } = await this.file.install(body, { version, etag });
    this.reportedEdit = undefined;
    if (copy) this.log("copied", `Kept the file that was there as ${copy}.`, { copy });
    if (isChanged) this.log("written", `Wrote v${version} to ${this.file.path}.`, { version });
    return { isChanged };
  }

  /** A reload is owed after a write, and when a way to reload is given for a file that has never had one. */
  needsReload(mayRetry: boolean): boolean {
    const state = this.file.held?.reload;
    return (
      state === "due" || (this.target.reloader !== undefined && (state === "none" || (state === "failed" && mayRetry)))
    );
  }

  async reload(): Promise<void> {
    const { file } = this;
    const { reloader } = this.target;
    if (!file.held) return;
    if (!reloader) return file.note({ ...file.held, reload: "none", exitCode: undefined, problem: undefined });
    const { version } = file.held;
    const { problem, hint = "", exitCode } = await reloader.reload(file.held);
    await file.note({ ...file.held, reload: problem ? "failed" : "ok", exitCode, problem, restartedAt: undefined });
    if (problem) this.log("reload_failed", `${problem} ${hint}`.trim(), { version, exit_code: exitCode });
    else this.log("reloaded", "Reloaded the gateway.", { version });
  }

  /** Returns the latest press of Retry that the gateway has not taken up. */
  async report(health?: GatewayHealth): Promise<string | null | undefined> {
    const { version = 0, reload = "none", exitCode } = this.file.held ?? {};
    if (reload === "due" || (version === 0 && !health?.trouble)) return undefined;
    const { app, gateway, as } = this.target;
    const body = { gateway, as, version, reload, exit_code: exitCode, health };
    const { retry_id: retryId, ...notes } = await this.server.call(reportGateway, {
      params: { app },
      query: { takes_part: "true" },
      body,
    });
    this.logNotes(notes);
    return retryId;
  }

  /** A trial can take minutes, in which the gateway must not look silent. It goes on whether or not the server hears. */
  async whileTrying(version: number, trial: () => Promise<void>): Promise<void> {
    const { app, gateway } = this.target;
    const sendHeartbeat = (): Promise<unknown> =>
      this.server
        .call(
          reportTrial,
          { params: { app }, body: { gateway, version } },
          { signal: AbortSignal.timeout(HEARTBEAT_TIMEOUT_MS) },
        )
        .catch(() => undefined);
    let lastHeartbeat = sendHeartbeat();
    const timer = setInterval(() => void (lastHeartbeat = sendHeartbeat()), HEARTBEAT_MS);
    try {
      await trial();
    } finally {
      clearInterval(timer);
      await lastHeartbeat;
    }
  }

  private logNotes(notes: DeliveryNotes): void {
    if (JSON.stringify(notes) === this.lastNotes) return;
    this.lastNotes = JSON.stringify(notes);
    if (notes.caveat) this.log("caveat", notes.caveat);
    for (const { path, message } of notes.not_enforced)
      this.log("not_enforced", `Portkey, ${path}: ${message}`, { path });
  }
}
