import { expect, test } from "@/e2e/support/fixtures";
import { launch } from "@/e2e/support/gatebook";

test(
  "one round of the fault script: killed servers and Postgres, and cut and frozen links, lose nothing",
  { tag: "@sweep" },
  async () => {
    test.setTimeout(300_000);
    const script = [process.execPath, "node_modules/tsx/dist/cli.mjs", "scripts/faults/faults.ts"];
    const { code, stdout, stderr } = await launch(["--rounds", "1"], {}, script).ended;
    expect(code, stdout + stderr).toBe(0);
    expect(stdout).toMatch(
      /Verified \d+ versions.* × 503.*Nothing was lost of what was acknowledged: [1-9]\d* versions/s,
    );
  },
);
