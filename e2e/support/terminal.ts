import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test as base, expect } from "./fixtures";
import { gatebook, launch, scratchFolder } from "./gatebook";

export { expect };

export const test = base.extend({
  /** A folder of the test's own, which is also the home of every command that it runs. */
  files: async ({ playwright: _ }, provide) => {
    const home = scratchFolder();
    const at = (name) => path.join(home, name);
    await provide({
      at,
      settings: { HOME: home, XDG_CONFIG_HOME: home },
      read: (name) => (existsSync(at(name)) ? readFileSync(at(name), "utf8") : undefined),
      write(name, content) {
        writeFileSync(at(name), content);
        return at(name);
      },
    });
    rmSync(home, { recursive: true });
  },
  settingsOf: ({ files }, provide) =>
    provide(({ url, token }) => ({ ...files.settings, GATEBOOK_URL: url, GATEBOOK_TOKEN: token })),
  /** Runs a command as the holder of an Api's token. */
  run: ({ settingsOf }, provide) => provide((who, ...args) => gatebook(args, settingsOf(who))),
  /** Starts `gatebook sync` on the file "config", and waits until it has settled. */
  startSync: async ({ files, settingsOf }, provide) => {
    const running = [];
    await provide(async (key, ...args) => {
      const sync = launch(["sync", "chat", "--out", files.at("config"), "--name", "edge", ...args], settingsOf(key));
      running.push(sync);
      await expect.poll(() => sync.output.stdout + sync.output.stderr).toContain("waiting for changes");
      return sync;
    });
    await Promise.all(running.map(({ child, ended }) => child.kill() && ended));
  },
});
