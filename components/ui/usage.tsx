"use client";

import type { ReactNode } from "react";
import { useNow } from "@/lib/client/hooks";
import { Time } from "./time";

type Credential = { last_used_at: string | null; expires_at: string | null };

/** When a key, token or session was last used, and when it ends. */
export function Usage({ of: { last_used_at: lastUsed, expires_at: expiry } }: { of: Credential }): ReactNode {
  const now = useNow();
  return (
    <>
      {lastUsed ? (
        <>
          last used <Time iso={lastUsed} />
        </>
      ) : (
        "never used"
      )}{" "}
      ·{" "}
      {!expiry ? (
        "never expires"
      ) : Date.parse(expiry) > now ? (
        <>
          expires <Time iso={expiry} />
        </>
      ) : (
        <span className="text-bad">
          expired <Time iso={expiry} />
        </span>
      )}
    </>
  );
}
