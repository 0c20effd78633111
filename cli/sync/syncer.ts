import type { Connection } from "@/cli/client/connection";
import { ApiError } from "@/lib/client/api";
import { getLive, reportDrift, reportGateway, type DeliveryNotes } from "@/lib/contracts/delivery";
import type { BodyOf } from "@/lib/contracts/endpoint";
import type { Rendering } from "@/lib/domain/delivery/portkey-config";
import { decodeFile } from "@/lib/domain/document/decode-file";
import { checkSize } from "@/lib/domain/document/text";
import type { ManagedFile } from "./managed-file";
import { runReload } from "./reload";

export type SyncTarget = { app: string; gateway: string; as?: Rendering; exec?: string };
export type Say = (event: string, message: string, facts?: object) => void;
/** How long to wait for a change, and what ends the wait early. */
export type Wait = { seconds: number; signal: AbortSignal };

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

  constructor(
    private readonly server: Connection,
    private readonly file: ManagedFile,
    private readonly target: SyncTarget,
    private readonly say: Say,
  ) {}

  /** An edit is reported before the file is restored, so that it is never lost unseen. */
  async reportEdit(bytes: Buffer | undefined): Promise<boolean> {
    const { app, gateway, as } = this.target;
    const body = { gateway, as, version: this.file.held?.version ?? 1, file: describeEdit(bytes) };
    if (bytes) this.file.keepEdit(bytes);
    const { changed, paths } = await this.server
      .call(reportDrift, { params: { app }, body })
      .catch((error: unknown) => {
        // After an older backup was restored, the server no longer has the version that was edited.
        if (!(error instanceof ApiError && error.code === "invalid_request")) throw error;
        return this.server.call(reportDrift, { params: { app }, body: { ...body, version: 1, file: "unreadable" } });
      });
    const where = paths.length > 0 ? ` at ${paths.join(", ")}` : "";
    if (changed)
      this.say(
        "drift",
        `Drift: the file was ${bytes ? `changed by hand${where}` : "deleted"}. Review it at ${this.server.url}/apps/${app}/gateways`,
        { paths },
      );
    return changed;
  }

  /** Fetches the live config: in full if the file is not intact, and otherwise only if it differs. */
  async fetch(isIntact: boolean, { seconds, signal }: Wait): Promise<void> {
    const { file } = this;
    const held = isIntact ? file.held : undefined;
    const headers = held && {
      "if-none-match": held.etag,
      prefer: `wait=${seconds}`,
      "x-gatebook-version": String(held.version),
    };
    const response = await this.server.send(
      getLive,
      { params: { app: this.target.app }, query: { as: this.target.as } },
      { headers, signal },
    );
    const [version, etag] = [Number(response.headers.get("x-gatebook-version")), response.headers.get("etag")];
    // A proxy's sign-in page must never become the gateway's config.
    if (!version || !etag) throw new ApiError("unavailable", `What answers at ${this.server.url} is not Gatebook.`);
    if (held && response.status === 304) {
      if (version !== held.version) file.note({ ...held, version });
      return;
    }
    const body = await response.text().catch(() => {
      throw new ApiError("network", "The connection broke while the config was arriving.");
    });
    const late = held && file.inspect();
    if (late?.state === "edited") await this.reportEdit(late.bytes);
    const { isChanged, copy } = file.install(body, { version, etag });
    if (copy) this.say("copied", `Kept the file that was there as ${copy}.`, { copy });
    if (isChanged) this.say("written", `Wrote v${version} to ${file.path}.`, { version });
  }

  /** A reload is owed after a write, and when a command is given for a file that has never had one. */
  needsReload(mayRetry: boolean): boolean {
    const state = this.file.held?.reload;
    return (
      state === "due" || (this.target.exec !== undefined && (state === "none" || (state === "failed" && mayRetry)))
    );
  }

  async reload(): Promise<void> {
    const {
      file,
      target: { exec },
    } = this;
    if (!file.held) return;
    if (!exec) return file.note({ ...file.held, reload: "none", exitCode: undefined });
    const [{ version }, logFile] = [file.held, file.beside("log")];
    const exitCode = await runReload(exec, { file: file.path, version, logFile });
    file.note({ ...file.held, reload: exitCode === 0 ? "ok" : "failed", exitCode });
    if (exitCode === 0) return this.say("reloaded", "Reloaded the gateway.", { version });
    const how = exitCode === null ? "was killed or ran out of time" : `failed with exit code ${exitCode}`;
    this.say("reload_failed", `The reload command ${how}. Its output is in ${logFile}.`, {
      version,
      exit_code: exitCode,
    });
  }

  async report(): Promise<void> {
    const { held } = this.file;
    if (!held || held.reload === "due") return;
    const { app, gateway, as } = this.target;
    const body = { gateway, as, version: held.version, reload: held.reload, exit_code: held.exitCode };
    this.mention(await this.server.call(reportGateway, { params: { app }, body }));
  }

  private mention(notes: DeliveryNotes): void {
    if (JSON.stringify(notes) === this.lastNotes) return;
    this.lastNotes = JSON.stringify(notes);
    if (notes.caveat) this.say("caveat", notes.caveat);
    for (const { path, message } of notes.not_enforced)
      this.say("not_enforced", `Portkey, ${path}: ${message}`, { path });
  }
}
