import { getConfig, putConfig } from "@/lib/contracts/configs";
import { inLanes, type Client } from "@/scripts/harness/client";
import { addApp, liteLlmConfig, withTimeout } from "@/scripts/harness/samples";
import { expectCount, inTurns, perSecond } from "./measure";
import { unique, type Work } from "./site";

const [CONNECTIONS, WRITES_PER_TURN] = [16, 500];

type Write = () => Promise<unknown>;

/** Each call saves an app's whole 4 KB file, with one field changed. */
export async function configWriter(admin: Client): Promise<Write> {
  const params = await addApp(admin, unique("writes"), liteLlmConfig(16));
  const { content } = await admin.call(getConfig, { params });
  let live = 1;
  return async () => {
    const body = { base_version: live, content: withTimeout(content, 1000 + live) };
    live = expectCount("The new version", (await admin.call(putConfig, { params, body })).version.number, live + 1);
  };
}

/** Each call saves a feature's strategy with the same 4 KB as a parameter, which Unleash records as an event. */
async function strategyWriter(admin: Client): Promise<Write> {
  const [features, name, config] = ["/api/admin/projects/default/features", unique("writes"), liteLlmConfig(16)];
  const strategies = `${features}/${name}/environments/development/strategies`;
  await admin.json("POST", features, { name });
  const { id } = await admin.json<{ id: string }>("POST", strategies, { name: "default", parameters: { config } });
  let count = 0;
  return () =>
    admin.json("PUT", `${strategies}/${id}`, {
      name: "default",
      parameters: { config: withTimeout(config, 1000 + count++) },
    });
}

export async function makeTurn(
  admin: Client,
  writerOf: (admin: Client) => Promise<Write>,
): Promise<() => Promise<number>> {
  const writers = await Promise.all(Array.from({ length: CONNECTIONS }, () => writerOf(admin)));
  return () =>
    perSecond(() =>
      inLanes(CONNECTIONS, WRITES_PER_TURN, async (_, lane) => writers[lane]?.()).then(() => WRITES_PER_TURN),
    );
}

export const writes: Work = {
  name: "writes",
  run: async ({ site, peer, rounds }) => [
    {
      work: "Audited write of a 4 KB config, 16 connections",
      unit: "/s",
      against: "Unleash",
      target: { kind: "at least", ratio: 2 },
      ...(await inTurns(rounds, await makeTurn(site.admin, configWriter), await makeTurn(peer.admin, strategyWriter))),
    },
  ],
};
