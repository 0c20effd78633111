import canonicalize from "canonicalize";
import type { AuditEvent } from "@/lib/contracts/events";
import type { EventDetails, EventName } from "@/lib/domain/audit-events";
import { addToGroup } from "@/lib/domain/collections";
import { assertVerified } from "./verification-error";

export type Details = Record<string, unknown>;

/** What the database holds today for an event: plain facts, and the SHA-256 of each long text by its name. */
export type Observed = { facts: Details; hashes: Record<string, string> };

type Kind = {
  noun: "version" | "request" | "approval" | "decision" | "comment" | "revert";
  facts: string[];
  /** Facts that an event may leave out, each with the value that it then stands for, or undefined if it says nothing. */
  optionalFacts?: Details;
  texts: string[];
};

const VERSION: Kind = {
  noun: "version",
  facts: [
    "app_id",
    "version",
    "version_id",
    "operation",
    "actor",
    "requested_by",
    "created_at",
    "message",
    "sections",
    "change_count",
    "content_hash",
    "restored_version",
    "change_request_id",
  ],
  optionalFacts: { undone_version: null, approver_ids: undefined, policies: null, override_reason: null },
  texts: ["content", "changes"],
};
const DECISION: Kind = { noun: "decision", facts: ["status", "reason", "applied_version"], texts: [] };
const REVERT: Kind = { noun: "revert", facts: ["reverted_version", "problem"], texts: [] };
const COMMENT: Kind = { noun: "comment", facts: ["actor", "text", "path", "created_at"], texts: [] };

/** The events that vouch for a row outside the ledger, and for which parts of it. */
export const AUDITED_RECORDS: Partial<Record<string, Kind>> = {
  "config.created": VERSION,
  "config.updated": VERSION,
  "config.rolled_back": VERSION,
  "change_request.submitted": {
    noun: "request",
    facts: [
      "app_id",
      "title",
      "requester",
      "owner_id",
      "created_at",
      "base_version",
      "required_approvals",
      "content_hash",
    ],
    optionalFacts: {
      number: undefined,
      revision: undefined,
      replaces: undefined,
      continuation: undefined,
      follow_live: false,
      via: "request",
      promotion: null,
      apply_at: null,
      revert_at: null,
    },
    texts: ["content", "changes", "description"],
  },
  "change_request.approval_added": { noun: "approval", facts: ["actor", "comment", "created_at"], texts: [] },
  "change_request.approved": DECISION,
  "change_request.rejected": DECISION,
  "change_request.failed": DECISION,
  "change_request.stale": DECISION,
  "change_request.withdrawn": DECISION,
  "change_request.reverted": REVERT,
  "change_request.revert_failed": REVERT,
  "change_request.commented": COMMENT,
  "change_request.changes_requested": COMMENT,
} satisfies Partial<Record<EventName, Kind>>;

export function parseDetails(event: AuditEvent): Details {
  return JSON.parse(event.attachments[0]?.content ?? "{}") as Details;
}

/** Whether `RecordChecker.check` has anything to do for an event. */
export function concernsRecords({ eventName }: AuditEvent): boolean {
  return eventName.startsWith("policy.") || AUDITED_RECORDS[eventName] !== undefined;
}

/** Holds rows against the events that vouch for them. Tell it of every resealing first, oldest first. */
export class RecordChecker {
  readonly counts = { version: 0, request: 0, approval: 0, decision: 0, comment: 0, revert: 0 };
  private readonly resealings = new Map<string, EventDetails["app.resealed"]["contents"]>();
  /** The hash of the policies in force, once an event has told it. */
  private policySet: unknown;

  noteResealing(event: AuditEvent): void {
    for (const step of (parseDetails(event) as EventDetails["app.resealed"]).contents)
      addToGroup(this.resealings, step.id, step);
  }

  check(event: AuditEvent, observed: Observed | undefined): void {
    if (event.eventName.startsWith("policy.")) this.policySet = parseDetails(event).set;
    const kind = AUDITED_RECORDS[event.eventName];
    if (!kind) return;
    const details = parseDetails(event);
    // Events from before comments had ids hold the text, and point to no row.
    if (kind === COMMENT && details.comment_id === undefined) return;
    const id = kind === VERSION ? String(details.version_id) : event.target.id;
    const made = kind.noun === "approval" ? observed?.facts.version_made : undefined;
    const request =
      kind.noun === "request"
        ? `Request ${id}`
        : `The ${kind.noun} of request ${id}${typeof made === "string" ? `, which made ${made},` : ""}`;
    const subject = kind === VERSION ? `Version ${String(details.version)} of ${event.target.name}` : request;
    const entry = `entry ${event.sequence}`;
    assertVerified(observed, `${subject}, which ${entry} records, is missing.`);
    const { optionalFacts = {} } = kind;
    const stated = Object.keys(optionalFacts).filter((fact) => fact in details || optionalFacts[fact] !== undefined);
    const [vouched, found] = [details, observed.facts].map((facts) => ({ ...optionalFacts, ...facts }));
    for (const fact of [...kind.facts, ...stated])
      assertVerified(
        canonicalize(found?.[fact]) === canonicalize(vouched?.[fact]),
        `${subject} differs from ${entry} in its ${fact}.`,
      );
    for (const text of kind.texts) {
      const name = `${text}_hash`;
      // A step counts only if it starts from the hash that was vouched for, so resealing cannot launder an edit.
      const expected = (this.resealings.get(id) ?? []).reduce(
        (hash, { from, to }) => (from[name] === hash ? to[name] : hash),
        details[name],
      );
      assertVerified(observed.hashes[text] === expected, `${subject} differs from ${entry} in its ${text}.`);
    }
    if (kind === VERSION)
      assertVerified(
        this.wasJudgedRightly(details),
        `${subject} was not judged by the policies that were in force at ${entry}.`,
      );
    this.counts[kind.noun] += 1;
  }

  /** It shows policies that were switched off in the database for the moment of a change. */
  private wasJudgedRightly(details: Details): boolean {
    const { operation, actor, policies } = details as EventDetails["config.updated"];
    const isExempt = operation === "create" || actor.type === "schedule";
    return this.policySet === undefined || isExempt || (policies?.set ?? null) === this.policySet;
  }
}
