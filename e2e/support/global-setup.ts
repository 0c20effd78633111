import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import path from "node:path";
import { isOnClickHouse, newClickHouseDatabase } from "@/testing/clickhouse";
import { externalPostgres } from "@/testing/postgres";
import { findBrowser } from "./browser";
import { embeddedUrl } from "./fixtures";
import { scratchFolder, startGatebook } from "./gatebook";

/** One server for the whole run. Workers learn of it through the environment. */
export default async function setUp() {
  const [folder, external, masterKey] = [scratchFolder(), await externalPostgres(), randomBytes(32).toString("base64")];
  const dataDir = path.join(folder, "data");
  const clickhouse = isOnClickHouse ? newClickHouseDatabase() : undefined;
  const settings = {
    GATEBOOK_CLICKHOUSE_URL: clickhouse?.url,
    GATEBOOK_MASTER_KEY: masterKey,
    ...(external ? { DATABASE_URL: external.url } : { GATEBOOK_DATA_DIR: dataDir }),
  };
  const logFiles = [path.join(folder, "server.log"), ...(external ? [] : [path.join(dataDir, "postgres.log")])];
  const [server, browser] = await Promise.all([startGatebook(logFiles[0], settings), findBrowser()]);
  const databaseUrl = external?.url ?? embeddedUrl(dataDir);
  process.env.E2E = JSON.stringify({ url: server.url, settings, databaseUrl, masterKey, logFiles, browser });
  return async () => {
    await server.stop();
    await external?.stop();
    await clickhouse?.drop();
    rmSync(folder, { recursive: true });
  };
}
