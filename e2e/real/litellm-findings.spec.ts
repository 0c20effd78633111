import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { LITELLM_CASES } from "@/lib/domain/findings/testing/litellm-cases";
import { expect, LITELLM_ENV, test } from "./support/litellm";

function outcomeOf({ starts, is_open: isOpen, models, answers, blocks, sent_key: key }, text) {
  if (!starts) return "crashes";
  if (isOpen) return "is open";
  if (models.length === 0) return "drops the model";
  if (key !== "sample-provider-key" && (answers || text.includes("apiKey"))) return "sends another key";
  if (!answers) return "fails calls";
  if (blocks) return "guards";
  return text.includes("blocked_words") ? "does not guard" : "works";
}

test("LiteLLM does with each config what its findings say, and every error is real", async ({ files }) => {
  const names = LITELLM_CASES.map(({ text }, index) => files.write(`${index}.yaml`, text));
  const { stdout } = await promisify(execFile)(
    process.env.LITELLM_PYTHON,
    ["e2e/real/support/python/try_configs.py", ...names],
    {
      env: { PATH: process.env.PATH, ...LITELLM_ENV },
    },
  );
  const results = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(LITELLM_CASES.map(({ name, text }, index) => `${name}: ${outcomeOf(results[index], text)}`)).toEqual(
    LITELLM_CASES.map(({ name, outcome }) => `${name}: ${outcome}`),
  );
  const falseAlarms = LITELLM_CASES.filter(
    ({ outcome, findings }) => ["works", "guards"].includes(outcome) && findings.some((one) => one.startsWith("error")),
  );
  expect(falseAlarms).toEqual([]);
});
