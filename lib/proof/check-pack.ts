import { createHash, hash } from "node:crypto";
import canonicalize from "canonicalize";
import { z, type ZodType } from "zod";
import type { AuditEvent } from "@/lib/contracts/events";
import type { Checkpoint } from "@/lib/contracts/ledgers";
import { assertSameLedger, assertSigned, isSignedBy, parseHashes, toTreeHead } from "./checkpoint";
import { leafHash, verifyInclusion } from "./merkle";
import { packEntry, packHeader, sealLine, sealNote, type PackEntry, type PackHeader } from "./pack-format";
import { RecordChecker } from "./records";
import { RunChecker } from "./run-checker";
import { assertVerified, VerificationError } from "./verification-error";

export type PackVerdict = {
  header: PackHeader;
  events: number;
  counts: RecordChecker["counts"];
  isComplete: boolean;
  /** The time of its last event. Of what came after, a pack says nothing. */
  endsAt: string | undefined;
  /** Whether the pack held enough of the ledger to show that it extends the saved checkpoint. */
  extendsSaved: boolean;
};

const seal = z.object({ type: z.literal("seal"), signature: z.string() });

function read<Line>(schema: ZodType<Line>, json: unknown): Line {
  const { data, error } = schema.safeParse(json);
  assertVerified(data, `It is not well formed, at ${error?.issues[0]?.path.join(".") || "its top"}.`);
  // The parsed copy could differ from what was written, and the written one is what has to be hashed.
  return json as Line;
}

function parseLine(line: Buffer): unknown {
  try {
    return JSON.parse(line.toString());
  } catch {
    throw new VerificationError("It is not JSON.");
  }
}

function hashEntry({ event: { signature: _signature, ...event }, leaf }: PackEntry): Buffer {
  const actual = leafHash(canonicalize(event) ?? "");
  assertVerified(actual.toString("hex") === leaf, `Entry ${event.sequence} does not match its hash.`);
  return actual;
}

/** Numbers have no gaps and time never decreases, so one run that reaches past both ends holds the whole period. */
function coversPeriod({ app, from, to, checkpoint }: PackHeader, first?: AuditEvent, last?: AuditEvent): boolean {
  if (app !== null || !first || !last) return false;
  const startsEarly = first.sequence === 1 || (from !== null && Date.parse(first.eventTime) < Date.parse(from));
  return (
    startsEarly && (last.sequence === checkpoint.size || (to !== null && Date.parse(last.eventTime) > Date.parse(to)))
  );
}

/** Checks an evidence pack with nothing but its own bytes. Each line comes with its line feed. */
export class PackChecker {
  private readonly digest = createHash("sha256");
  private readonly records = new RecordChecker();
  private opened?: { header: PackHeader; runs: RunChecker };
  private ends: { first?: AuditEvent; last?: AuditEvent } = {};
  private lineNumber = 0;
  private events = 0;
  private lastResealing = 0;
  private isSealed = false;
  private extendsSaved = false;

  constructor(private readonly saved?: Checkpoint) {}

  add(line: Buffer): void {
    this.lineNumber += 1;
    try {
      assertVerified(!this.isSealed, "It comes after the seal.");
      const json = parseLine(line);
      const ending = seal.safeParse(json).data;
      if (!this.opened) this.open(read(packHeader, json));
      else if (ending) this.close(line, ending.signature, this.opened.header);
      else this.addEntry(read(packEntry, json), this.opened);
      if (!this.isSealed) this.digest.update(line);
    } catch (error) {
      throw new VerificationError(
        `Line ${this.lineNumber}: ${this.opened ? "" : "This is no evidence pack, or its first line was changed. "}${error instanceof VerificationError ? error.message : "It is not well formed."}`,
      );
    }
  }

  finish(): PackVerdict {
    assertVerified(this.opened && this.isSealed, `The pack ends after line ${this.lineNumber}, without its seal.`);
    const { header, runs } = this.opened;
    const isComplete = runs.runs === 1 && coversPeriod(header, this.ends.first, this.ends.last);
    return {
      header,
      events: this.events,
      counts: this.records.counts,
      isComplete,
      endsAt: this.ends.last?.eventTime,
      extendsSaved: this.extendsSaved,
    };
  }

  private open(header: PackHeader): void {
    assertSigned(header.checkpoint, "the pack's checkpoint");
    this.opened = { header, runs: new RunChecker(toTreeHead(header.checkpoint)) };
    if (!this.saved) return;
    assertSameLedger(this.saved, header.checkpoint);
    this.compareWithSaved(header.checkpoint.size, () => toTreeHead(header.checkpoint).root);
  }

  private addEntry(entry: PackEntry, { header, runs }: NonNullable<PackChecker["opened"]>): void {
    const { event, record } = entry;
    const leaf = hashEntry(entry);
    const proof = entry.proof && parseHashes(entry.proof);
    if (entry.type === "resealing") {
      const { size, root } = toTreeHead(header.checkpoint);
      assertVerified(
        event.eventName === "app.resealed" && event.sequence > this.lastResealing,
        `Entry ${event.sequence} is not the next resealing.`,
      );
      assertVerified(
        verifyInclusion(leaf, event.sequence, size, proof ?? [], root),
        `Entry ${event.sequence} is not in the ledger.`,
      );
      this.lastResealing = event.sequence;
      return this.records.noteResealing(event);
    }
    runs.add(event.sequence, leaf, proof);
    this.compareWithSaved(event.sequence, () => runs.tree?.root());
    const hashes = Object.entries(record?.texts ?? {}).map(([name, text]) => [name, hash("sha256", text)] as const);
    this.records.check(event, record && { facts: record.facts, hashes: Object.fromEntries(hashes) });
    this.ends = { first: this.ends.first ?? event, last: event };
    this.events += 1;
  }

  private compareWithSaved(size: number, root: () => Buffer | undefined): void {
    if (this.saved?.size !== size) return;
    assertVerified(
      root()?.toString("hex") === this.saved.root,
      `The first ${size} entries are not those of the saved checkpoint.`,
    );
    this.extendsSaved = true;
  }

  private close(line: Buffer, signature: string, { checkpoint }: PackHeader): void {
    this.opened?.runs.finish();
    const digest = this.digest.digest("hex");
    assertVerified(
      line.toString() === sealLine(digest, signature),
      `The seal does not match the lines before it.${line.includes("\r") ? " Its line ends were changed to CRLF." : ""}`,
    );
    assertVerified(isSignedBy(checkpoint.public_key, sealNote(digest), signature), "The seal's signature is wrong.");
    this.isSealed = true;
  }
}
