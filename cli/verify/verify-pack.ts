import { createReadStream, statSync } from "node:fs";
import { connect, hasToken } from "@/cli/client/connection";
import { plural } from "@/lib/client/wording";
import { getConsistencyProof, type Checkpoint } from "@/lib/contracts/ledgers";
import { OperatorError } from "@/lib/domain/operator-error";
import { PackChecker } from "@/lib/proof/check-pack";
import { fingerprintKey, parseHashes, toTreeHead } from "@/lib/proof/checkpoint";
import { verifyConsistency } from "@/lib/proof/merkle";
import { assertVerified } from "@/lib/proof/verification-error";
import type { Outcome } from "./outcome";
import { showProgress } from "./progress";

const LINE_FEED = 0x0a;

/** Lines as bytes, each with its line feed, because the seal covers every byte. */
async function* readLines(file: string): AsyncGenerator<Buffer, void> {
  const stream = createReadStream(file);
  const { size } = statSync(file);
  let parts: Buffer[] = [];
  for await (let chunk of stream as AsyncIterable<Buffer>) {
    for (let end = chunk.indexOf(LINE_FEED); end !== -1; end = chunk.indexOf(LINE_FEED)) {
      yield Buffer.concat([...parts, chunk.subarray(0, end + 1)]);
      parts = [];
      chunk = chunk.subarray(end + 1);
    }
    if (chunk.length > 0) parts.push(chunk);
    showProgress("the pack", stream.bytesRead, size);
  }
  if (parts.length > 0) yield Buffer.concat(parts);
}

async function assertOneLedger(saved: Checkpoint, packed: Checkpoint): Promise<void> {
  if (!hasToken())
    throw new OperatorError(
      "The pack holds, but lacks the entries to compare it with the checkpoint. Run `gatebook login`, so that the server can prove that, or leave out --checkpoint.",
    );
  const [older, newer] = saved.size < packed.size ? [saved, packed] : [packed, saved];
  const { hashes } = await connect().call(getConsistencyProof, {
    params: { name: "audit" },
    query: { from: older.size, to: newer.size },
  });
  assertVerified(
    verifyConsistency(toTreeHead(older), toTreeHead(newer), parseHashes(hashes)),
    "The pack and the saved checkpoint are of different histories.",
  );
}

export async function verifyPack(file: string, saved: Checkpoint | undefined): Promise<Outcome> {
  const checker = new PackChecker(saved);
  let isSealed = false;
  for await (const line of readLines(file)) {
    // The seal does not cover what follows it, and editors add blank lines there.
    if (isSealed && /^[ \t\r\n]*$/.test(line.toString())) continue;
    checker.add(line);
    isSealed = line.toString("utf8", 0, 14) === '{"type":"seal"';
  }
  const { header, events, counts, isComplete, endsAt, extendsSaved } = checker.finish();
  const { app, from, to, checkpoint } = header;
  const fingerprint = fingerprintKey(checkpoint.public_key);
  if (saved && !extendsSaved) await assertOneLedger(saved, checkpoint);
  const until = to !== null && endsAt !== undefined && endsAt > to ? to : endsAt;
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
      complete_until: isComplete ? until : null,
      key_fingerprint: fingerprint,
    },
    lines: [
      `Verified ${plural(events, "event")}, ${plural(counts.version, "version")}, ${plural(counts.request, "request")} and ${plural(counts.approval, "approval")} of ${app ?? "all apps"}, from ${from ?? "the start"} to ${to ?? `entry ${checkpoint.size}`}.`,
      isComplete
        ? `Proved complete: no event of the period is missing, up to ${until}.`
        : "Proved genuine only: all of it is in the ledger, but events could have been left out.",
      ...(saved ? ["It extends the saved checkpoint, or is a part of it."] : []),
      `Signing key: ${fingerprint}`,
      ...(saved ? [] : ["Anyone can sign a pack. Compare this fingerprint with one that you got another way."]),
    ],
  };
}
