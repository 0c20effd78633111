import { randomUUID } from "node:crypto";
import { subDays } from "date-fns";
import { appendEvents, type Entry, type NewEvent } from "@/lib/server/audit/append-event";
import type { Acting } from "@/lib/server/context";

export const RARE_WORD = "zanzibar";

const BATCH = 1000;
const [APPS, PEOPLE] = [50, 200];

/** Appends events through the real path, as if over the last year. One in 100,000 holds the rare word. */
export async function seedEvents(acting: Acting, count: number): Promise<void> {
  const apps = Array.from({ length: APPS }, (_, index) => ({ id: randomUUID(), name: `app-${index}` }));
  const actors = Array.from({ length: PEOPLE }, (_, index) => ({
    type: "user" as const,
    id: randomUUID(),
    name: `Sample ${index}`,
    email: `sample-${index}@example.com`,
  }));
  const start = subDays(new Date(), 365).getTime();

  function entryOf(number: number): Entry {
    const app = apps[number % APPS] ?? { id: "", name: "" };
    const gateway = number % 100_000 === 500 ? RARE_WORD : `edge-${number % 977}`;
    const events: NewEvent[] = [
      { name: "config.delivered", target: app, app, details: { version: number, secrets: 3 } },
      { name: "app.updated", target: app, app, details: { name: { from: app.name, to: gateway } } },
      { name: "gateway.reported", target: app, app, details: { gateway, version: number, reload: "ok" } },
    ];
    const denial: NewEvent = {
      name: "access.denied",
      target: app,
      details: { route: "GET /api/v1/users" },
      reason: { code: "forbidden", message: "Only an admin can do this." },
    };
    const origin = {
      method: number % 3 ? "PUT" : "GET",
      path: `/api/v1/apps/${app.name}/config`,
      address: `203.0.113.${number % 250}`,
      userAgent: "gatebook-bench",
      baseUrl: "",
      startedAt: performance.now(),
    };
    const now = (): Date => new Date(start + ((Date.now() - start) * number) / count);
    const event = gateway === RARE_WORD ? events[2] : number % 97 === 0 ? denial : events[number % 3];
    return {
      acting: { ...acting, origin, now, actor: actors[number % PEOPLE] ?? acting.actor },
      event: event ?? denial,
    };
  }
  for (let done = 0; done < count; done += BATCH) {
    const entries = Array.from({ length: Math.min(BATCH, count - done) }, (_, index) => entryOf(done + index));
    await acting.db.$transaction((tx) => appendEvents(tx, entries));
  }
}
