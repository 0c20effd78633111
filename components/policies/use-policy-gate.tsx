"use client";

import { useState, type ReactNode } from "react";
import { useKept } from "@/components/shell/kept";
import { useCan } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { Checkbox, TextField } from "@/components/ui/field";
import type { Diff } from "@/lib/contracts/configs";
import { PolicyNotes } from "./policy-notes";

type Gate = {
  notes: ReactNode;
  whyNot: string | false;
  /** Set while an admin means to break the glass. */
  overrideReason?: string;
  forget: () => void;
};

/** What stops a direct change, with the ways on: a request where that would do, and for an admin an override. */
export function usePolicyGate(app: string, policies: Diff["policies"] = [], onAskInstead: () => void): Gate {
  const isAdmin = useCan("administer");
  const [reason = "", setReason] = useKept<string>(`override:${app}`);
  const stops = policies.filter(({ effect }) => effect !== "auto_approve");
  const shown = stops.map(({ policy }) => policy).join();
  const [accepted, setAccepted] = useState<string>();
  const forget = (): void => setReason(undefined);
  if (stops.length === 0) return { notes: null, whyNot: false, forget };

  const isOverriding = accepted === shown;
  const mayAsk = stops.every((stop) => stop.allows_request);
  const ways = (
    <>
      {mayAsk && (
        <Button variant={isOverriding ? "secondary" : "primary"} onClick={onAskInstead}>
          Ask for approval instead
        </Button>
      )}
      {isAdmin && (
        <Checkbox
          label="Override, in an emergency"
          hint="The version is marked for good, and every admin is told."
          checked={isOverriding}
          onChange={({ target }) => setAccepted(target.checked ? shown : undefined)}
        />
      )}
      {isOverriding && (
        <TextField
          label="Reason for the override"
          required
          autoFocus
          maxLength={2000}
          value={reason}
          onChange={({ target }) => setReason(target.value)}
        />
      )}
    </>
  );
  return {
    notes: <PolicyNotes policies={stops}>{(mayAsk || isAdmin) && ways}</PolicyNotes>,
    whyNot: isOverriding
      ? reason.trim() === "" && "Give a reason for the override first."
      : `A policy ${stops.some(({ effect }) => effect === "deny") ? "forbids this" : "requires a request"}.`,
    overrideReason: isOverriding ? reason : undefined,
    forget,
  };
}
