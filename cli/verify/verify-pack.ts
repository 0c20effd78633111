import { createReadStream, statSync } from "node:fs";
import { plural } from "@/lib/client/wording";
import type { Checkpoint } from "@/lib/contracts/ledgers";
import { PackChecker } from "@/lib/proof/check-pack";
import { fingerprintOf } from "@/lib/proof/checkpoint";
import { showProgress } from "./progress";
import type { Outcome } from "./verify-server";

const LINE_FEED = 0x0a;

/** Lines as bytes, each with its line feed, because the seal covers every byte. */
async function* linesOf(file: string): AsyncGenerator<Buffer, void> {
  const [stream, { size }] = [createReadStream(file), statSync(file)];
  let parts: Buffer[] = [];
  for await (let chunk of stream as AsyncIterable<Buffer>) {
    for (let end = chunk.indexOf(LINE_FEED); end !== -1; end = chunk.indexOf(LINE_FEED)) {
      yield Buffer.concat([...parts, chunk.subarray(0, end + 1)]);
      [parts, chunk] = [[], chunk.subarray(end + 1)];
    }
    if (chunk.length > 0) parts.push(chunk);
    showProgress("the pack", stream.bytesRead, size);
  }
  if (parts.length > 0) yield Buffer.concat(parts);
}

export async function verifyPack(file: string, saved: Checkpoint | undefined): Promise<Outcome> {
  const checker = new PackChecker(saved);
  for await (const line of linesOf(file)) checker.add(line);
  const { header, events, counts, isComplete, extendsSaved } = checker.finish();
  const { app, from, to, checkpoint } = header;
  const fingerprint = fingerprintOf(checkpoint.public_key);
  const comparison = extendsSaved
    ? "It extends the saved checkpoint."
    : "It has the saved checkpoint's key, but not the entries to compare the two.";
  return {
    facts: {
      app,
      from,
      to,
      checkpoint,
      events,
      versions: counts.version,
      requests: counts.request,
      approvals: counts.approval,
      complete: isComplete,
      key_fingerprint: fingerprint,
    },
    lines: [
      `Verified ${plural(events, "event")}, ${plural(counts.version, "version")}, ${plural(counts.request, "request")} and ${plural(counts.approval, "approval")} of ${app ?? "all apps"}, from ${from ?? "the start"} to ${to ?? `entry ${checkpoint.size}`}.`,
      isComplete
        ? "Proved complete: no event of the period is missing."
        : "Proved genuine only: all of it is in the ledger, but events could have been left out.",
      ...(saved ? [comparison] : []),
      `Signing key: ${fingerprint}`,
      ...(saved ? [] : ["Anyone can sign a pack. Compare this fingerprint with one that you got another way."]),
    ],
  };
}
