import { plural } from "@/lib/client/wording";
import type { Checkpoint } from "@/lib/contracts/ledgers";
import { assertSameLedger, assertSigned, fingerprintKey, parseHashes, toTreeHead } from "@/lib/proof/checkpoint";
import { verifyConsistency } from "@/lib/proof/merkle";
import { assertVerified } from "@/lib/proof/verification-error";
import { withLedgerSources, type LedgerSource, type LocalLedgers } from "./ledger-source";
import type { Outcome } from "./outcome";
import { showProgress } from "./progress";

const ledgerName = ({ origin }: Checkpoint): string => origin.slice(origin.lastIndexOf("/") + 1);

/** This part runs here, and takes nothing on the server's word. */
async function assertExtension(source: LedgerSource, saved: Checkpoint, today: Checkpoint): Promise<void> {
  assertSameLedger(saved, today);
  assertVerified(
    today.size >= saved.size,
    `Entry ${today.size + 1} is missing: the saved checkpoint has ${saved.size} entries, and the ledger only ${today.size}.`,
  );
  if (saved.size === 0) return;
  const { hashes } = await source.consistencyProof(ledgerName(today), { from: saved.size, to: today.size });
  assertVerified(
    verifyConsistency(toTreeHead(saved), toTreeHead(today), parseHashes(hashes)),
    `The ledger does not extend the saved checkpoint: its first ${saved.size} entries were cut or rewritten.`,
  );
}

async function verifyOne(source: LedgerSource, saved: Checkpoint | undefined): Promise<Outcome> {
  const where = source.tenant ? `${source.tenant.name}: ` : "";
  const verdict = await source.verify(({ ledger, checked, size }) =>
    showProgress(`the ${ledger} ledger`, checked, size),
  );
  if (verdict.type === "failed") assertVerified(false, where + verdict.problem);
  const { type: _type, ...facts } = verdict;
  const { checkpoints, versions, requests, approvals } = facts;
  for (const checkpoint of checkpoints) assertSigned(checkpoint, "the server's checkpoint");
  const today = checkpoints.find(({ origin }) => origin === saved?.origin) ?? checkpoints[0];
  assertVerified(today, "The server gave no checkpoint.");
  if (saved) await assertExtension(source, saved, today);
  const fingerprint = fingerprintKey(today.public_key);
  return {
    facts: { ...facts, key_fingerprint: fingerprint },
    lines: [
      `${where}Verified ${plural(versions, "version")}, ${plural(requests, "request")} and ${plural(approvals, "approval")} against the ledger.`,
      ...checkpoints.map(
        (checkpoint) =>
          `The ${ledgerName(checkpoint)} ledger has ${plural(checkpoint.size, "entry", "entries")}, with the root ${checkpoint.root}.`,
      ),
      saved
        ? `It extends the saved checkpoint of ${plural(saved.size, "entry", "entries")}.`
        : "Without --checkpoint, a cut tail or a rewrite with the server's keys would not show.",
      `Signing key: ${fingerprint}`,
    ],
  };
}

export function verifyServer(saved: Checkpoint | undefined, local: LocalLedgers): Promise<Outcome> {
  return withLedgerSources(local, async (all) => {
    const sources = all.filter(({ tenant }) => !saved || !tenant || saved.origin.includes(tenant.id));
    assertVerified(sources.length > 0, "The saved checkpoint's tenant is not in this database.");
    const outcomes: Outcome[] = [];
    for (const source of sources) outcomes.push(await verifyOne(source, saved));
    const facts = outcomes.length === 1 ? outcomes[0]?.facts : undefined;
    return {
      lines: outcomes.flatMap(({ lines }) => lines),
      facts: facts ?? { tenants: outcomes.map((outcome) => outcome.facts) },
    };
  });
}
