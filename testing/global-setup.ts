import { mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { startEmbedded } from "@/server/postgres/embedded";
import { migrate } from "@/server/postgres/migrate";
import { externalPostgres, newDatabase, onServer } from "./postgres";

export default async function setUp(project) {
  const folder = mkdtempSync(path.join(os.tmpdir(), "gatebook-test-"));
  const postgres = (await externalPostgres()) ?? (await startEmbedded(folder));
  const migrated = await newDatabase(postgres.url);
  await onServer(migrated, migrate);
  project.provide("postgresUrl", postgres.url);
  project.provide("migratedUrl", migrated);
  return async () => {
    await postgres.stop();
    rmSync(folder, { recursive: true });
  };
}
