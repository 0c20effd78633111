import type { Pool } from "pg";
import type { Acting } from "@/lib/server/context";
import { openKeyring } from "@/lib/server/platform/crypto/keyring";
import { databaseOn, openPool } from "@/lib/server/platform/db/database";
import type { Client } from "@/scripts/harness/client";
import { gatebookOn, signIn, startProgram, type Program, type Server } from "@/scripts/harness/servers";
import type { Result } from "./measure";

/** A running Gatebook, and a way into its database. */
export type Site = { program: Program; server: Server; admin: Client; pool: Pool; acting: Acting };
export type Peer = { server: Server; admin: Client; pool: Pool };

/** `scale` shrinks the data, for a quick run. `small` has a tenth of the data of `site`. */
export type Bench = {
  site: Site;
  small: Site;
  peer: Peer;
  rounds: number;
  scale: number;
  folder: string;
  startSite: (database: string, settings?: Record<string, string>) => Promise<Site>;
};
export type Work = { name: string; seed?: (bench: Bench) => Promise<void>; run: (bench: Bench) => Promise<Result[]> };

export async function openSite(
  databaseUrl: string,
  masterKey: string,
  logFile: string,
  nodeFlags: string[],
  more: Record<string, string>,
): Promise<Site> {
  const program = gatebookOn(databaseUrl, masterKey, logFile);
  const server = await startProgram({
    ...program,
    settings: { ...program.settings, ...more },
    script: [...nodeFlags, ...program.script],
  });
  const pool = openPool(databaseUrl);
  const db = databaseOn(pool);
  const { id, tenantId, name, email } = await db.user.findFirstOrThrow({ where: { role: "admin" } });
  const keyring = await openKeyring(db, Buffer.from(masterKey, "base64"));
  const acting: Acting = { db, keyring, tenantId, now: () => new Date(), actor: { type: "user", id, name, email } };
  return { program, server, admin: await signIn(server.url), pool, acting };
}

export const unique = (prefix: string): string => `${prefix}-${Math.random().toString(36).slice(2, 10)}`;
