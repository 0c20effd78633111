// The init container runs this. It saves the agent that Gatebook serves, if its hash is the expected one.
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";

/**
 * @param {string} message
 * @returns {never}
 */
function stop(message) {
  console.error(message);
  process.exit(2);
}

const url = new URL("/api/v1/agent", process.env.GATEBOOK_URL);
const response = await fetch(url, { signal: AbortSignal.timeout(60_000) }).catch((error) =>
  stop(`Cannot reach ${url} (${error.cause?.code ?? error.name}).`),
);
const announced = response.headers.get("x-gatebook-sha256");
if (!response.ok || !announced) stop(`${url} answered ${response.status}, and not with Gatebook's agent.`);

const agent = Buffer.from(await response.arrayBuffer());
const hash = createHash("sha256").update(agent).digest("hex");
if (hash !== announced) stop("The agent was changed on its way, because its hash is not the one that Gatebook gave.");
if (hash !== (process.env.AGENT_SHA256 || hash))
  stop(`The agent's hash is ${hash}, and agentSha256 pins another. Change that after upgrading Gatebook.`);
writeFileSync("gatebook.mjs", agent);
console.log(`Fetched the agent with the hash ${hash}.`);
