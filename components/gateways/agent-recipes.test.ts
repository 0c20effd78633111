import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { FORMAT_NAMES } from "@/lib/domain/formats/names";
import { AGENT_RECIPES } from "./agent-recipes";

const origin = "https://gatebook.example.com";
const texts = (recipe, format, name = "chat") =>
  AGENT_RECIPES[recipe]({ name, format, origin }).map(({ text }) => text);

test.each(FORMAT_NAMES)("every recipe for %s names the app and the address, and is well formed", (format) => {
  for (const recipe of Object.keys(AGENT_RECIPES)) {
    expect(texts(recipe, format).join("\n")).toContain(origin);
    expect(texts(recipe, format).join("\n")).toMatch(/sync chat|app=chat/);
  }
  const [[key, unit, start], [store, services]] = [texts("systemd", format), texts("Compose", format)];
  const [step] = parse(texts("CI job", format)[0]);
  execFileSync("bash", ["-n"], {
    input: [...texts("Try it", format), ...texts("Kubernetes", format), key, start, store, step.run].join("\n"),
  });
  const { command } = parse(services).services["gatebook-agent"];
  for (const text of [unit, command]) expect(text.replaceAll("$$", "")).not.toContain("$");
  expect(command.includes("--as portkey")).toBe(format === "native");
});

test("a pasted key is stored for its owner alone, and is not shown", () => {
  const cwd = mkdtempSync(path.join(os.tmpdir(), "gatebook-recipe-"));
  const script = `curl() { :; }; ${texts("Compose", "litellm")[0]}; echo "[$key]"`;
  expect(execFileSync("bash", ["-c", script], { cwd, input: "gbk_sample\n", encoding: "utf8" })).toBe("Key: \n[]\n");
  expect(readFileSync(path.join(cwd, "gatebook.env"), "utf8")).toBe("GATEBOOK_TOKEN=gbk_sample\n");
  expect(statSync(path.join(cwd, "gatebook.env")).mode & 0o777).toBe(0o600);
  rmSync(cwd, { recursive: true });
});

test("any app's name gives a name that Helm takes", () => {
  const [, install] = texts("Kubernetes", "litellm", `a.b_${"c".repeat(39)}_${"d".repeat(20)}`);
  expect(install).toMatch(/^helm install [a-z][a-z\d-]{0,51}[a-z\d] /);
});

test("the Helm command sets only values that the chart has, and all that it requires", () => {
  const chart = parse(readFileSync("deploy/gatebook-agent/values.yaml", "utf8"));
  const names = [...texts("Kubernetes", "litellm")[1].matchAll(/--set-string ([\w.]+)=/g)].map(([, name]) => name);
  for (const name of names) expect(chart).toHaveProperty(name);
  expect(names).toEqual(expect.arrayContaining(["url", "app", "deliveryKey.secretName", "secret.name"]));
});
