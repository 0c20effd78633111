const MAX_WAIT_SECONDS = 60;

/** What a caller of the live config already has, and how long it will wait for something else. */
export type Conditions = { holds: (etag: string) => boolean; heldVersion: number | undefined; waitSeconds: number };

export function parseConditions(headers: Headers): Conditions {
  // A proxy that compresses an answer marks its tag as weak.
  const tags = (headers.get("if-none-match") ?? "").split(",").map((tag) => tag.trim().replace(/^W\//, ""));
  const wait = /(?:^|[,;])\s*wait\s*=\s*"?(\d+)/i.exec(headers.get("prefer") ?? "")?.[1];
  return {
    holds: (etag) => tags.includes(etag) || tags.includes("*"),
    heldVersion: Number(headers.get("x-gatebook-version")) || undefined,
    waitSeconds: Math.min(Number(wait ?? 0), MAX_WAIT_SECONDS),
  };
}
