import { mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { startEmbedded } from "@/server/postgres/embedded";
import { externalPostgres } from "./postgres";

export default async function setUp(project) {
  const folder = mkdtempSync(path.join(os.tmpdir(), "gatebook-test-"));
  const postgres = (await externalPostgres()) ?? (await startEmbedded(folder));
  project.provide("postgresUrl", postgres.url);
  return async () => {
    await postgres.stop();
    rmSync(folder, { recursive: true });
  };
}
