import { rmSync } from "node:fs";
import path from "node:path";
import { findBrowser } from "./browser";
import { scratchFolder, startGatebook } from "./gatebook";

/** One server for the whole run. Workers learn of it through the environment. */
export default async function setUp() {
  const folder = scratchFolder();
  const [dataDir, logFile] = [path.join(folder, "data"), path.join(folder, "server.log")];
  const [server, browser] = await Promise.all([startGatebook(logFile, { GATEBOOK_DATA_DIR: dataDir }), findBrowser()]);
  process.env.E2E = JSON.stringify({ url: server.url, dataDir, logFile, browser });
  return async () => {
    await server.stop();
    rmSync(folder, { recursive: true });
  };
}
