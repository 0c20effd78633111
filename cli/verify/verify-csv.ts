import { createReadStream } from "node:fs";
import { CsvError, parse } from "csv-parse";
import { connect, hasToken } from "@/cli/client/connection";
import { plural } from "@/lib/client/wording";
import { getCheckpoint, getConsistencyProof, getInclusionProof, type Checkpoint } from "@/lib/contracts/ledgers";
import { DECISION_COLUMNS, decisionLeaf } from "@/lib/domain/logs/decision-row";
import { demandSameLedger, demandSigned, fingerprintOf, headOf } from "@/lib/proof/checkpoint";
import { demand, Finding } from "@/lib/proof/finding";
import { Frontier, leafHash, verifyConsistency, verifyInclusion } from "@/lib/proof/merkle";
import { OperatorError } from "@/lib/server/operator-error";
import { showProgress } from "./progress";
import type { Outcome } from "./verify-server";

type Row = { entry: number; leaf: Buffer; root: Buffer };

const params = { name: "requests" };
const asHashes = ({ hashes }: { hashes: string[] }): Buffer[] => hashes.map((hex) => Buffer.from(hex, "hex"));

async function readRows(file: string): Promise<Row[]> {
  const rows: Row[] = [];
  try {
    for await (const cells of createReadStream(file).pipe(parse({ bom: true })) as AsyncIterable<string[]>) {
      if (rows.length === 0 && cells.join() === DECISION_COLUMNS.join()) continue;
      const [id = "", root = ""] = [cells[0], cells.pop()];
      const entry = Number(id);
      demand(
        /^[1-9]\d{0,14}$/.test(id) && /^[\da-f]{64}$/.test(root),
        `Row ${rows.length + 1} lacks its id or its merkle_root.`,
      );
      demand(entry < (rows.at(-1)?.entry ?? Infinity), `Entry ${entry} is out of order.`);
      rows.push({ entry, leaf: leafHash(decisionLeaf(cells)), root: Buffer.from(root, "hex") });
    }
  } catch (error) {
    throw error instanceof CsvError ? new Finding(`Row ${rows.length + 1} is not valid CSV.`) : error;
  }
  return rows.reverse();
}

/** The ledger as it was before a row that starts a run, which the server proves from that row's own root. */
async function treeBefore({ entry, leaf, root }: Row, today: Checkpoint | undefined): Promise<Frontier> {
  if (entry === 1) return new Frontier();
  if (!today)
    throw new OperatorError(
      `The file does not run unbroken from entry 1, so entry ${entry} needs a proof from the server. Run \`gatebook login\`, or set GATEBOOK_TOKEN.`,
    );
  const tree = verifyInclusion(
    leaf,
    entry,
    entry,
    asHashes(await connect().call(getInclusionProof, { params, query: { entry, size: entry } })),
    root,
  );
  demand(tree, `Entry ${entry} is not in the ledger.`);
  return tree;
}

async function demandExtension(
  older: { size: number; root: Buffer },
  today: Checkpoint,
  message: string,
): Promise<void> {
  demand(older.size <= today.size, message);
  const proof = asHashes(
    await connect().call(getConsistencyProof, { params, query: { from: older.size, to: today.size } }),
  );
  demand(verifyConsistency(older, headOf(today), proof), message);
}

/** Each row's root follows from the row and the tree before it. The last root of each run is then held against the server's checkpoint. */
export async function verifyCsv(file: string, saved: Checkpoint | undefined): Promise<Outcome> {
  const rows = await readRows(file);
  const isUnbroken = rows.at(-1)?.entry === rows.length || rows.length === 0;
  const today = !isUnbroken && hasToken() ? await connect().call(getCheckpoint, { params }) : undefined;
  if (today) demandSigned(today, "the server's checkpoint");
  if (saved) demandSameLedger(saved, today ?? saved);

  let [tree, matchesSaved] = [new Frontier(), false];
  for (const [index, row] of rows.entries()) {
    showProgress("the file", index, rows.length);
    if (tree.size !== row.entry - 1) tree = await treeBefore(row, today);
    tree.append(row.leaf);
    demand(tree.root().equals(row.root), `Entry ${row.entry} does not match its merkle_root.`);
    if (row.entry === saved?.size)
      demand(
        (matchesSaved = row.root.equals(headOf(saved).root)),
        `The first ${row.entry} entries are not those of the saved checkpoint.`,
      );
    if (today && rows[index + 1]?.entry !== row.entry + 1)
      await demandExtension({ size: row.entry, root: row.root }, today, `Entry ${row.entry} is not in the ledger.`);
  }
  if (saved?.size && today)
    await demandExtension(headOf(saved), today, "The ledger does not extend the saved checkpoint.");

  const root = tree.root().toString("hex");
  const anchor = matchesSaved
    ? `Its first ${saved?.size} entries are those of the saved checkpoint.`
    : `Its last root is ${root}. Compare that with a checkpoint of this size, or the file is only true to itself.`;
  return {
    facts: { rows: rows.length, complete: isUnbroken, root, key_fingerprint: today && fingerprintOf(today.public_key) },
    lines: [
      `Verified ${plural(rows.length, "request")}.`,
      ...(today
        ? [
            "Each is in the server's ledger. Those between them are not in the file.",
            `Signing key: ${fingerprintOf(today.public_key)}`,
          ]
        : ["They run unbroken from entry 1.", anchor]),
    ],
  };
}
