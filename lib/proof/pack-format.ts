import { z } from "zod";
import { auditEvent } from "@/lib/contracts/events";
import { checkpoint, hexHash } from "@/lib/contracts/ledgers";

export const packHeader = z.strictObject({
  type: z.literal("gatebook-evidence"),
  format: z.literal(1),
  app: z.string().nullable(),
  from: z.iso.datetime().nullable(),
  to: z.iso.datetime().nullable(),
  checkpoint,
});
export type PackHeader = z.infer<typeof packHeader>;

export const packEntry = z.strictObject({
  type: z.enum(["resealing", "event"]),
  event: auditEvent,
  leaf: hexHash,
  proof: z.array(hexHash).optional(),
  record: z
    .strictObject({ facts: z.record(z.string(), z.unknown()), texts: z.record(z.string(), z.string()) })
    .optional(),
});
export type PackEntry = z.infer<typeof packEntry>;

/** It has two lines and a checkpoint has three, so neither signature can pass for the other. */
export function sealNote(digest: string): string {
  return `gatebook-evidence\n${digest}\n`;
}

export function sealLine(digest: string, signature: string): string {
  return `${JSON.stringify({ type: "seal", sha256: digest, signature })}\n`;
}
