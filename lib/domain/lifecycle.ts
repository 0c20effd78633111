import { Refusal, type Problem } from "./errors";

/** Apps and versions share these. `revoked` is final. */
export const LIFECYCLE_STATUSES = ["active", "inactive", "revoked"] as const;
export type LifecycleStatus = (typeof LIFECYCLE_STATUSES)[number];

export type AppLifecycle = { status: LifecycleStatus; expiresAt: Date | null };

export function whyNotActive({ status, expiresAt }: AppLifecycle, now: Date): string | undefined {
  if (status === "revoked") return "The app has been revoked, which is final.";
  if (status === "inactive") return "The app is inactive. An admin can activate it again.";
  return expiresAt && expiresAt <= now ? "The app has expired. An admin can extend it." : undefined;
}

export function assertActive(app: AppLifecycle, now: Date): void {
  const reason = whyNotActive(app, now);
  if (reason) throw new Refusal("app_not_active", reason);
}

export type Blocker = Problem & { code: string };

export function statusBlockers(
  app: AppLifecycle,
  target: { number: number; status: LifecycleStatus },
  now: Date,
): Blocker[] {
  const reason = whyNotActive(app, now);
  const blockers: Blocker[] = reason ? [{ code: "app_not_active", message: reason }] : [];
  if (target.status === "inactive") {
    blockers.push({
      code: "version_inactive",
      message: `v${target.number} is inactive. An admin can activate it again.`,
    });
  }
  if (target.status === "revoked") {
    blockers.push({ code: "version_revoked", message: `v${target.number} has been revoked. Choose another version.` });
  }
  return blockers;
}
