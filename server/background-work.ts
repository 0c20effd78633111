import { followUpOvertaken, OVERTAKEN_TOPIC } from "@/lib/server/change-requests/follow-up";
import { runSchedules } from "@/lib/server/change-requests/run-schedules";
import type { Services } from "@/lib/server/context";
import { advanceRollouts } from "@/lib/server/delivery/rollout/advance-rollouts";
import type { Signals } from "@/lib/server/platform/db/signals";
import { describeFault, log } from "@/lib/server/platform/log";

const POLL_MS = 1000;

/** Each reads what is due from the database, and is safe to run in several processes at once. */
const JOBS = [
  { run: followUpOvertaken, topics: [OVERTAKEN_TOPIC] },
  { run: runSchedules, topics: [] },
  { run: advanceRollouts, topics: [] },
];

async function repeat(services: Services, signals: Signals, { run, topics }: (typeof JOBS)[number]): Promise<void> {
  const watch = signals.watch(topics);
  while (!signals.isClosed) {
    await run(services).catch((error: unknown) =>
      log.warn({ job: run.name, fault: describeFault(error).code }, "A background job failed"),
    );
    const pause = new AbortController();
    const timer = setTimeout(() => pause.abort(), POLL_MS);
    await watch.next(pause.signal);
    clearTimeout(timer);
  }
}

/** Unlike housekeeping, these are waited for by people, so a signal starts them at once. */
export async function workUntilClosed(services: Services, signals: Signals): Promise<void> {
  await Promise.all(JOBS.map((job) => repeat(services, signals, job)));
}
