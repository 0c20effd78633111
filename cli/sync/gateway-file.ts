import { createHash } from "node:crypto";
import { z, type ZodType } from "zod";
import { RELOAD_RESULTS } from "@/lib/domain/delivery/gateway-state";
import { OperatorError } from "@/lib/domain/operator-error";

export const delivery = z.object({ version: z.int(), etag: z.string() });
/** One content of an app, as the server numbers and tags it. Version 0 is a file that was there before sync. */
export type Delivery = z.infer<typeof delivery>;

export const held = delivery.extend({
  /** Which app, in which rendering. */
  source: z.string(),
  hash: z.string(),
  /** Set while the file is being replaced, so that a crash in between is not taken for a hand edit. */
  replacedHash: z.string().optional(),
  reload: z.enum([...RELOAD_RESULTS, "due"]),
  exitCode: z.int().nullish(),
  /** Why the reload failed. */
  problem: z.string().optional(),
  /** Set while a rollout is followed, so that a sync that takes over does not start a second one. */
  restartedAt: z.string().optional(),
  /** Whose the file was when it was last as sync had written it, for when it is deleted or replaced. */
  owner: z.object({ uid: z.int(), gid: z.int() }).optional(),
  /** Where the path first led, if it has led elsewhere since. The gateway keeps its name from there. */
  firstPath: z.string().optional(),
});
export type Held = z.infer<typeof held>;

export type Inspection = { state: "intact" | "unwritten" } | { state: "edited"; bytes: Buffer | undefined };
/** `copy` is where the first file that was replaced has been kept. */
export type Installed = { isChanged: boolean; copy?: string };
export type NoteName = "journal" | "good";

type Awaitable<Value> = Value | Promise<Value>;

/** The config that a gateway reads, on a disk or in a Secret, and what sync remembers of it. Each write is atomic and lasts. */
export interface GatewayFile {
  /** Where it is, for messages. */
  readonly path: string;
  readonly defaultGatewayName: string;
  /** Where the files that it includes are, if sync can read them. */
  readonly folder?: string;
  readonly held: Held | undefined;
  inspect(): Awaitable<Inspection>;
  /** The content, no older than the last inspection. */
  read(): Buffer | undefined;
  /** Why this content cannot be stored, if it cannot. */
  findObstacle?(body: string): string | undefined;
  install(body: string | Buffer, delivery: Delivery): Awaitable<Installed>;
  note(held: Held): Awaitable<void>;
  /** The server may be unable to keep an edit, so the last one is also kept here. */
  keepEdit?(bytes: Buffer): void;
  /** The server has found that what looked like an edit is the version that is held. */
  confirm?(bytes: Buffer): Promise<void>;
  readBeside<Data>(name: NoteName, schema: ZodType<Data>): Data | undefined;
  writeBeside(name: NoteName, content: string): Awaitable<void>;
  /** The path of a private file, for a command's output. */
  beside(extension: string): string;
  /** Lends out a file that has not been installed. It has the real one's extension, for what reads it. */
  withCandidate<Result>(body: string, use: (file: string) => Promise<Result>): Promise<Result>;
  /** Calls back soon after a change, for as long as the process runs. */
  watch(onChange: () => void): void;
}

/** It says nothing of the version that is being delivered, so a running sync waits and takes the same step again. */
export class RetryableError extends OperatorError {}

export function hashContent(content: string | Buffer | undefined): string {
  return content === undefined ? "" : createHash("sha256").update(content).digest("hex");
}
