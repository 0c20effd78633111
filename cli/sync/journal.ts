import { z } from "zod";
import { delivery, type Delivery, type GatewayFile } from "./gateway-file";

const entries = z.object({
  /** Written before the file is, and cleared only once that version is known to work or to have failed. */
  trying: delivery.optional(),
  failure: delivery
    .extend({
      outcome: z.enum(["refused", "restored", "down"]),
      reason: z.string(),
      /** The last good file has yet to be put back and reloaded. */
      isRestoreDue: z.boolean().optional(),
    })
    .optional(),
  verifiedEtag: z.string().optional(),
  /** The last press of Retry that was taken up. */
  retryId: z.string().optional(),
});
export type Entries = z.infer<typeof entries>;

const goodFile = delivery.extend({ base64: z.base64() });

/** What safe delivery must not forget when sync is killed. */
export class Journal {
  private known: Entries = {};

  constructor(private readonly file: GatewayFile) {}

  /** It is read each time, because a sync that was being replaced may have written to it since. */
  get entries(): Entries {
    return (this.known = this.file.readBeside("journal", entries) ?? this.known);
  }

  async write(changes: Entries): Promise<void> {
    const before = this.entries;
    const next = { ...before, ...changes };
    if (JSON.stringify(next) !== JSON.stringify(before)) await this.file.writeBeside("journal", JSON.stringify(next));
    this.known = next;
  }

  get lastGood(): (Delivery & { bytes: Buffer }) | undefined {
    const good = this.file.readBeside("good", goodFile);
    return good && { ...good, bytes: Buffer.from(good.base64, "base64") };
  }

  /** Keeps the gateway's file as it is now, to be put back if a later one fails. */
  async keepAsGood(): Promise<void> {
    const { version = 0, etag = "" } = this.file.held ?? {};
    const base64 = this.file.read()?.toString("base64");
    if (base64) await this.file.writeBeside("good", JSON.stringify({ version, etag, base64 }));
  }
}
