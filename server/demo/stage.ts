import { addMinutes, subDays } from "date-fns";
import type { Body } from "@/lib/contracts/endpoints";
import type { Role } from "@/lib/domain/access/principal";
import { NOBODY } from "@/lib/domain/access/rules";
import { splice, withStandIns } from "@/lib/domain/document/markers";
import type { FormatName } from "@/lib/domain/formats/names";
import { createApp } from "@/lib/server/apps/create-app";
import { setAccess } from "@/lib/server/apps/set-access";
import { readRequest } from "@/lib/server/change-requests/read-request";
import { amendRequest } from "@/lib/server/change-requests/revise-request";
import { submitRequest } from "@/lib/server/change-requests/submit-request";
import { findApp, type AppRecord } from "@/lib/server/configs/app-record";
import { readLiveConfig } from "@/lib/server/configs/read-history";
import { rollBack } from "@/lib/server/configs/roll-back";
import { saveConfig } from "@/lib/server/configs/save-config";
import type { Context } from "@/lib/server/context";

/** What to find in the live text, and what to put in its place. */
export type Edit = { from: string | RegExp; to: string };

export const SAMPLE_GROUP = "sample-engineers";

const MINUTES_BETWEEN_STEPS = 23;

/** A marker is random hex, in which a number that the story looks for can occur by chance. */
function replaceOutsideMarkers(text: string, find: string | RegExp, replacement: string): string {
  if (typeof find !== "string") return text.replace(find, replacement);
  const start = withStandIns(text).indexOf(find);
  return start === -1 ? text : splice(text, [{ start, end: start + find.length, text: replacement }]);
}

/** A clock that the story sets back. */
export class StoryClock {
  private time: Date;

  constructor(
    private readonly today: Date,
    daysAgo: number,
  ) {
    this.time = subDays(today, daysAgo);
  }

  readonly now = (): Date => this.time;

  daysAgo(days: number): void {
    this.time = subDays(this.today, days);
  }

  tick(): void {
    this.time = addMinutes(this.time, MINUTES_BETWEEN_STEPS);
  }
}

function applyEdits(content: string, edits: Edit[]): string {
  return edits.reduce((text, { from, to }) => {
    const next = replaceOutsideMarkers(text, from, to);
    if (next === text) throw new Error(`A sample config has no ${String(from)}`);
    return next;
  }, content);
}

/** Lets the sample people act, through the same use cases that the API calls. */
export class Stage {
  constructor(
    readonly clock: StoryClock,
    private readonly people: Record<Role, Context>,
  ) {}

  as(role: Role): Context {
    this.clock.tick();
    return this.people[role];
  }

  app(name: string): Promise<AppRecord> {
    return findApp(this.people.admin, name);
  }

  async create(name: string, format: FormatName, content: string, membersMay?: "view" | "request"): Promise<void> {
    await createApp(this.as("admin"), { name, format, content });
    if (!membersMay) return;
    const rule = { ...NOBODY, groups: [SAMPLE_GROUP] };
    await setAccess(this.people.admin, await this.app(name), { view: NOBODY, request: NOBODY, [membersMay]: rule });
  }

  async save(role: Role, name: string, message: string, ...edits: Edit[]): Promise<void> {
    const app = await this.app(name);
    await saveConfig(this.as(role), app, { ...(await this.edited(app, edits)), message });
  }

  async request(name: string, title: string, description: string, ...edits: Edit[]): Promise<string> {
    const app = await this.app(name);
    return (await submitRequest(this.as("member"), app, { ...(await this.edited(app, edits)), title, description })).id;
  }

  async requestForLater(
    name: string,
    words: Omit<Body<"submitRequest">, "base_version" | "content">,
    ...edits: Edit[]
  ): Promise<string> {
    const app = await this.app(name);
    return (await submitRequest(this.as("member"), app, { ...(await this.edited(app, edits)), ...words })).id;
  }

  async amend(id: string, ...edits: Edit[]): Promise<string> {
    const { base_version, content } = await readRequest(this.as("member"), id);
    return (await amendRequest(this.as("member"), id, { base_version, content: applyEdits(content, edits) })).id;
  }

  async rollBackOne(role: Role, name: string, message: string): Promise<void> {
    const app = await this.app(name);
    await rollBack(this.as(role), app, { version_id: String(app.liveVersion - 1), secrets: "restore", message });
  }

  private async edited(app: AppRecord, edits: Edit[]): Promise<{ base_version: number; content: string }> {
    const live = await readLiveConfig(this.people.admin, app);
    return { base_version: live.version, content: applyEdits(live.content, edits) };
  }
}
