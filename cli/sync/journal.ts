import { z } from "zod";
import type { ManagedFile } from "./managed-file";

const delivery = z.object({ version: z.int(), etag: z.string() });
/** One content of an app, as the server numbers and tags it. */
export type Delivery = z.infer<typeof delivery>;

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

/** Version 0 is a file that was there before sync. */
const goodFile = delivery.extend({ base64: z.base64() });

/** What safe delivery must not forget when sync is killed. Each write is atomic and reaches the disk. */
export class Journal {
  entries: Entries;

  constructor(private readonly file: ManagedFile) {
    this.entries = file.readBeside("journal", entries) ?? {};
  }

  write(changes: Entries): void {
    const next = { ...this.entries, ...changes };
    if (JSON.stringify(next) !== JSON.stringify(this.entries)) this.file.writeBeside("journal", JSON.stringify(next));
    this.entries = next;
  }

  get lastGood(): (Delivery & { bytes: Buffer }) | undefined {
    const good = this.file.readBeside("good", goodFile);
    return good && { ...good, bytes: Buffer.from(good.base64, "base64") };
  }

  /** Keeps the gateway's file as it is now, to be put back if a later one fails. */
  keepAsGood(): void {
    const { version = 0, etag = "" } = this.file.held ?? {};
    const base64 = this.file.read()?.toString("base64");
    if (base64) this.file.writeBeside("good", JSON.stringify({ version, etag, base64 }));
  }
}
