export const TOPICS = [
  "request.submitted",
  "request.commented",
  "request.changes_requested",
  "request.decided",
  "request.overtaken",
  "request.stale",
  "request.taken_back",
  "request.revert_failed",
  "policy.overridden",
  "config.rolled_back",
  "drift.reported",
  "delivery.failed",
  "rollout.halted",
] as const;
export type Topic = (typeof TOPICS)[number];

export const WEBHOOK_KINDS = ["standard", "slack"] as const;

/** What every channel says. It is made of names, titles and numbers, and never of a config's content. */
export type Message = {
  topic: Topic | "test";
  text: string;
  path: string;
  app: string | null;
  actor: string;
  time: string;
};
