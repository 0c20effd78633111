import { accessSync, constants, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { EXIT, paint, printable, report, type Output } from "@/cli/client/output";
import { readConfig } from "@/cli/client/read-config";
import { checkpoint as checkpointShape, type Checkpoint } from "@/lib/contracts/ledgers";
import { OperatorError } from "@/lib/domain/operator-error";
import { describeFileError } from "@/lib/files/file-errors";
import { VerificationError } from "@/lib/proof/verification-error";
import type { LocalLedgers } from "./ledger-source";
import type { Outcome } from "./outcome";
import { clearProgress } from "./progress";
import { isRequestCsv, resaved } from "./read-request-csv";
import { verifyCsv } from "./verify-csv";
import { verifyPack } from "./verify-pack";
import { verifyServer } from "./verify-server";

/** Gatebook's other downloads, which would otherwise be reported as packs that were tampered with. */
const OTHER_DOWNLOADS = [
  { pattern: /^\s*$/, advice: "empty." },
  {
    pattern: /^\s*\{"type":"(?:export_started|llmgateway\.request)"/,
    advice: "an export of request logs as NDJSON, which holds no proofs. Export them as CSV.",
  },
  { pattern: /^\s*\{\s*"origin"/, advice: "a checkpoint. Pass it with --checkpoint." },
  {
    pattern: /^\uFEFF?"?sequence"?,|^\[?\s*\{"action"/,
    advice: "an export of events, which holds no proofs. Verify an evidence pack from the console's Proof page.",
  },
];

async function readCheckpoint(file: string): Promise<Checkpoint> {
  const text = await readConfig(file);
  try {
    return checkpointShape.parse(JSON.parse(text));
  } catch {
    throw new OperatorError(`${file} is not a checkpoint. Save one from the console's Proof page.`);
  }
}

async function verifyFile(file: string, saved: Checkpoint | undefined): Promise<Outcome> {
  try {
    accessSync(file, constants.R_OK);
  } catch (error) {
    throw new OperatorError(`Cannot read ${file}: ${describeFileError(error)}.`);
  }
  if (statSync(file).isDirectory()) throw new OperatorError(`Cannot read ${file}: it is a folder.`);
  const handle = await open(file);
  const { buffer, bytesRead } = await handle.read().finally(() => handle.close());
  const start = buffer.toString("utf8", 0, bytesRead);
  const otherDownload = OTHER_DOWNLOADS.find(({ pattern }) => pattern.test(start));
  if (otherDownload) throw new OperatorError(`${file} is ${otherDownload.advice}`);
  if (isRequestCsv(start)) return verifyCsv(file, start, saved);
  if (/^(?:\uFEFF|\uFFFD{2}\0?\{|[^\n]*\r\n)/.test(start) && start.replaceAll("\0", "").includes("gatebook-evidence"))
    throw resaved(file, "its encoding or its line ends have changed");
  return verifyPack(file, saved);
}

type VerifyOptions = Output & { checkpoint?: string };

export async function verify(file: string | undefined, options: VerifyOptions, local: LocalLedgers): Promise<void> {
  const saved = options.checkpoint === undefined ? undefined : await readCheckpoint(options.checkpoint);
  try {
    const verification = file === undefined ? verifyServer(saved, local) : verifyFile(file, saved);
    const { lines, facts } = await verification.finally(clearProgress);
    report(options, { verified: true, ...facts }, lines.map(printable));
  } catch (error) {
    if (!(error instanceof VerificationError)) throw error;
    report(options, { verified: false, problem: error.message }, [
      paint("red", `Verification failed. ${error.message}`),
    ]);
    process.exitCode = EXIT.differs;
  }
}
