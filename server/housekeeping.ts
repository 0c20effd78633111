import { forgetOldFailures } from "@/lib/server/access/sign-in/password-limit";
import { summariseFloods } from "@/lib/server/audit/record-refusal";
import type { Services } from "@/lib/server/context";
import { forgetSilentGateways } from "@/lib/server/delivery/forget-gateway";
import { forgetOldNotifications } from "@/lib/server/notifications/inbox";
import { describeFault, log } from "@/lib/server/platform/log";
import { maintainLogPartitions } from "@/lib/server/request-logs/expire-logs";
import { judgeVersions } from "@/lib/server/request-logs/judge-versions";

const INTERVAL_MS = 15_000;

/** Each is safe to run on several replicas at once, and to leave out for a while. */
const CHORES = [
  summariseFloods,
  forgetOldFailures,
  forgetSilentGateways,
  maintainLogPartitions,
  forgetOldNotifications,
  judgeVersions,
];

/** Runs the chores until the returned function is called. */
export function startHousekeeping(services: Services): () => Promise<void> {
  let round: Promise<void> | undefined;
  async function doChores(): Promise<void> {
    for (const chore of CHORES)
      await chore(services).catch((error: unknown) =>
        log.warn({ chore: chore.name, fault: describeFault(error) }, "A chore failed"),
      );
    round = undefined;
  }
  const timer = setInterval(() => void (round ??= doChores()), INTERVAL_MS);
  return async () => {
    clearInterval(timer);
    await round;
  };
}
