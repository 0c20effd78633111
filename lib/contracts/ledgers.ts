import { z } from "zod";
import { instant, slug, time } from "./common";
import { endpoint } from "./endpoint";

export const hexHash = z.string().regex(/^[\da-f]{64}$/);

export const checkpoint = z.object({
  origin: z.string(),
  size: z.int().min(0),
  root: hexHash,
  signature: z.string().describe("Ed25519, in base64, over the lines origin, size and base64 root."),
  public_key: z.string(),
});
export type Checkpoint = z.infer<typeof checkpoint>;

const count = z.coerce.number().int().min(1);
const proof = z.object({ hashes: z.array(z.string()) });

/** One line of a verification's answer. The last is its result. */
export const verificationLine = z.discriminatedUnion("type", [
  z.object({ type: z.literal("progress"), ledger: z.string(), checked: z.int(), size: z.int() }),
  z.object({ type: z.literal("failed"), problem: z.string() }),
  z.object({
    type: z.literal("verified"),
    checkpoints: z.array(checkpoint),
    versions: z.int(),
    requests: z.int(),
    approvals: z.int(),
  }),
]);
export type VerificationLine = z.infer<typeof verificationLine>;

export const getCheckpoint = endpoint({
  method: "GET",
  path: "/api/v1/ledgers/{name}/checkpoint",
  summary: "The ledger's size and root, signed",
  permission: "audit.read",
  response: checkpoint,
});

export const getInclusionProof = endpoint({
  method: "GET",
  path: "/api/v1/ledgers/{name}/proof",
  summary: "The proof that an entry is in the tree of a size, by default today's",
  permission: "audit.read",
  query: z.object({ entry: count, size: count.optional() }),
  response: proof,
});

export const getConsistencyProof = endpoint({
  method: "GET",
  path: "/api/v1/ledgers/{name}/consistency",
  summary: "The proof that the tree of one size extends that of an earlier size",
  permission: "audit.read",
  query: z.object({ from: count, to: count.optional() }),
  response: proof,
});

export const runVerification = endpoint({
  method: "POST",
  path: "/api/v1/verifications",
  summary: "Check the ledgers, and all that they vouch for. Streams JSON lines of progress, and then the result",
  permission: "audit.read",
  response: "file",
});

export const getVerification = endpoint({
  method: "GET",
  path: "/api/v1/verifications/latest",
  summary: "How the last verification ended, and the fingerprint of the signing key",
  permission: "audit.read",
  response: z.object({
    key_fingerprint: z.string(),
    latest: z.object({ created_at: time, by: z.string(), size: z.int(), problem: z.string().nullable() }).nullable(),
  }),
});

export const exportEvidence = endpoint({
  method: "GET",
  path: "/api/v1/evidence",
  summary: "An evidence pack for an app, a period or both. A key also needs config:read",
  refusals: ["not_found"],
  permission: "audit.read",
  query: z
    .object({ app: slug.optional(), from: instant.optional(), to: instant.optional() })
    .refine(({ from, to }) => !from || !to || from <= to, { path: ["from"], error: "It is after `to`." }),
  response: "file",
});
