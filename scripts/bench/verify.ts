import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { Checkpoint } from "@/lib/contracts/ledgers";
import { seedLogs } from "./logs";
import { timeWork } from "./measure";
import { seedEvents } from "./seed-events";
import type { Work } from "./site";

const ENTRIES = 1_000_000;
/** What the first release took for that many of each, on two cores. */
const RELEASE_SECONDS = 101;

/** The command, as an operator runs it on the server. It runs once, because it is long enough to even itself out. */
export const verify: Work = {
  name: "verify",
  async seed({ site, scale }) {
    await seedEvents(site, ENTRIES * scale);
    await seedLogs(site, ENTRIES * scale);
  },
  async run({ site: { program }, scale }) {
    const ms = await timeWork(async () => {
      const args = [program.script[0] ?? "", "verify", "--json"];
      const { stdout } = await promisify(execFile)(process.execPath, args, {
        env: { NODE_ENV: "production", ...program.settings },
      });
      const { checkpoints } = JSON.parse(stdout) as { checkpoints: Checkpoint[] };
      if (checkpoints.filter(({ size }) => size >= ENTRIES * scale).length !== 2)
        throw new Error("The verification covered fewer entries than were seeded.");
    });
    return [
      {
        work: "Verifying a million events and a million logs",
        unit: "s",
        ours: [ms / 1000],
        against: "the first release",
        theirs: [RELEASE_SECONDS * scale],
        target: { kind: "faster", ratio: 5 },
      },
    ];
  },
};
