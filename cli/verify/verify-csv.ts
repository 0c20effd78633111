import { connect, hasToken } from "@/cli/client/connection";
import { plural } from "@/lib/client/wording";
import { getCheckpoint, getConsistencyProof, getInclusionProof, type Checkpoint } from "@/lib/contracts/ledgers";
import { OperatorError } from "@/lib/domain/operator-error";
import { assertSameLedger, assertSigned, fingerprintKey, parseHashes, toTreeHead } from "@/lib/proof/checkpoint";
import { Frontier, verifyConsistency, verifyInclusion, type TreeHead } from "@/lib/proof/merkle";
import { assertVerified, VerificationError } from "@/lib/proof/verification-error";
import type { Outcome } from "./outcome";
import { showProgress } from "./progress";
import { readRows, resaved, type Resaving, type Row } from "./read-request-csv";

const params = { name: "requests" };

/** The ledger as it was before a row that starts a run, which the server proves from that row's own root. */
async function treeBefore({ entry, leaf, root }: Row, today: Checkpoint | undefined): Promise<Frontier> {
  if (entry === 1) return new Frontier();
  if (!today)
    throw new OperatorError(
      `The file does not run unbroken from entry 1, so entry ${entry} needs a proof from the server. Run \`gatebook login\`, or set GATEBOOK_TOKEN.`,
    );
  const { hashes } = await connect().call(getInclusionProof, { params, query: { entry, size: entry } });
  const tree = verifyInclusion(leaf, entry, entry, parseHashes(hashes), root);
  assertVerified(tree, `Entry ${entry} is not in the ledger.`);
  return tree;
}

async function assertExtension(older: TreeHead, today: Checkpoint, message: string): Promise<void> {
  assertVerified(older.size <= today.size, message);
  const { hashes } = await connect().call(getConsistencyProof, { params, query: { from: older.size, to: today.size } });
  assertVerified(verifyConsistency(older, toTreeHead(today), parseHashes(hashes)), message);
}

/** Each row's root follows from the row and the tree before it. The last root of each run is then held against the server's checkpoint. */
async function checkRows(rows: Row[], saved: Checkpoint | undefined, resaving: Resaving): Promise<Outcome> {
  const isUnbroken = rows.at(-1)?.entry === rows.length || rows.length === 0;
  const today = !isUnbroken && hasToken() ? await connect().call(getCheckpoint, { params }) : undefined;
  if (today) assertSigned(today, "the server's checkpoint");
  if (saved) assertSameLedger(saved, today ?? saved);

  let tree = new Frontier();
  let matchesSaved = false;
  for (const [index, row] of rows.entries()) {
    showProgress("the file", index, rows.length);
    resaving.lossy = row.lossy;
    if (tree.size !== row.entry - 1) tree = await treeBefore(row, today);
    tree.append(row.leaf);
    assertVerified(tree.root().equals(row.root), `Entry ${row.entry} does not match its merkle_root.`);
    if (row.entry === saved?.size)
      assertVerified(
        (matchesSaved = row.root.equals(toTreeHead(saved).root)),
        `The first ${row.entry} entries are not those of the saved checkpoint.`,
      );
    if (today && rows[index + 1]?.entry !== row.entry + 1)
      await assertExtension({ size: row.entry, root: row.root }, today, `Entry ${row.entry} is not in the ledger.`);
  }
  if (saved?.size && today)
    await assertExtension(toTreeHead(saved), today, "The ledger does not extend the saved checkpoint.");

  const root = tree.root().toString("hex");
  const anchor = matchesSaved
    ? `Its first ${saved?.size} entries are those of the saved checkpoint.`
    : `Its last root is ${root}. Compare that with a checkpoint of this size, or the file is only true to itself.`;
  return {
    facts: {
      rows: rows.length,
      complete: isUnbroken,
      root,
      key_fingerprint: today && fingerprintKey(today.public_key),
    },
    lines: [
      `Verified ${plural(rows.length, "request")}.`,
      ...(today
        ? [
            "Each is in the server's ledger. Those between them are not in the file.",
            `Signing key: ${fingerprintKey(today.public_key)}`,
          ]
        : ["They run unbroken from entry 1.", anchor]),
    ],
  };
}

/** A file that was saved again is neither vouched for nor accused, unless it is wrong even with its cells put back. */
export async function verifyCsv(file: string, start: string, saved: Checkpoint | undefined): Promise<Outcome> {
  const resaving: Resaving = {};
  try {
    const outcome = await checkRows(await readRows(file, start, resaving), saved, resaving);
    if (resaving.reversible) throw resaved(file, resaving.reversible);
    return outcome;
  } catch (error) {
    throw error instanceof VerificationError && resaving.lossy ? resaved(file, resaving.lossy) : error;
  }
}
