import type { KeyObject } from "node:crypto";
import type { Query } from "@/lib/contracts/endpoints";
import type { Checkpoint } from "@/lib/contracts/ledgers";
import { Refusal } from "@/lib/domain/errors";
import { signCheckpoint, signingKeyFrom } from "@/lib/proof/checkpoint";
import { consistencyRanges, inclusionRanges, type Frontier, type Range } from "@/lib/proof/merkle";
import type { Acting, Services } from "@/lib/server/context";
import { LEDGER_NAMES, readHead, readProofs, type LedgerId } from "./tree-store";

export function ledgerNamed({ tenantId }: Acting, given: string): LedgerId {
  const name = LEDGER_NAMES.find((known) => known === given);
  if (!name) throw new Refusal("not_found", `The ledgers are: ${LEDGER_NAMES.join(", ")}.`);
  return { tenantId, name };
}

export function signingKey({ keyring }: Services): KeyObject {
  return signingKeyFrom(keyring.checkpoints.bytes);
}

export function makeCheckpoint(services: Services, { tenantId, name }: LedgerId, tree: Frontier): Checkpoint {
  return signCheckpoint(signingKey(services), `gatebook/${tenantId}/${name}`, tree.size, tree.root());
}

export async function currentCheckpoint(services: Services, ledger: LedgerId): Promise<Checkpoint> {
  return makeCheckpoint(services, ledger, (await readHead(services.db, ledger)).tree);
}

type Proof = { hashes: string[] };

async function prove(
  { db }: Services,
  ledger: LedgerId,
  rangesOf: (lower: number, upper: number) => Range[],
  lower: number,
  upper?: number,
): Promise<Proof> {
  const { size } = (await readHead(db, ledger)).tree;
  if (Math.max(lower, upper ?? 0) > size) throw new Refusal("invalid_request", `The ledger has ${size} entries.`);
  if (lower > (upper ?? size)) throw new Refusal("invalid_request", "The first number is larger than the second.");
  const [hashes] = (await readProofs(db, ledger, [rangesOf(lower, upper ?? size)])) ?? [];
  if (!hashes) throw new Refusal("not_found", "That part of the tree is no longer stored.");
  return { hashes };
}

export function proveInclusion(ctx: Acting, name: string, { entry, size }: Query<"getInclusionProof">): Promise<Proof> {
  return prove(ctx, ledgerNamed(ctx, name), inclusionRanges, entry, size);
}

export function proveConsistency(ctx: Acting, name: string, sizes: Query<"getConsistencyProof">): Promise<Proof> {
  return prove(ctx, ledgerNamed(ctx, name), consistencyRanges, sizes.from, sizes.to);
}
