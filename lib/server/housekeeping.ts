import { summariseFloods } from "./audit/record-refusal";
import { forgetOldFailures } from "./auth/password-limit";
import type { Services } from "./context";
import { forgetSilentGateways } from "./delivery/forget-gateway";
import { describeFault, log } from "./log";
import { tendLogPartitions } from "./logs/expire-logs";
import { forgetOldNotifications } from "./notifications/inbox";

const INTERVAL_MS = 15_000;

/** Each is safe to run on several replicas at once, and to leave out for a while. */
const CHORES = [summariseFloods, forgetOldFailures, forgetSilentGateways, tendLogPartitions, forgetOldNotifications];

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
