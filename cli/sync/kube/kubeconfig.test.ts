import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { test as base, expect, vi } from "vitest";
import { loadKubeConfig } from "./kubeconfig";

const test = base.extend({
  write: async ({ task: _task }, provide) => {
    const folder = mkdtempSync(path.join(os.tmpdir(), "gatebook-kubeconfig-"));
    await provide((name, text) => (writeFileSync(path.join(folder, name), text), path.join(folder, name)));
    rmSync(folder, { recursive: true });
  },
});

const kubeconfig = (name, user) => `
clusters: [{ name: ${name}, cluster: { server: "https://${name}.example" } }]
users: [{ name: same, user: ${user} }]
contexts: [{ name: ${name}, context: { cluster: ${name}, user: same } }]
current-context: ${name}`;

test("of several files the first wins, a missing one is passed over, and a token file is read", ({ write }) => {
  write("token", "from-file\n");
  const files = [write("a", kubeconfig("a", "{ tokenFile: token }")), write("b", kubeconfig("b", "{ token: b }"))];
  const config = loadKubeConfig({ KUBECONFIG: [`${files[0]}-missing`, ...files].join(path.delimiter) });
  expect([config.getCurrentCluster().server, config.getCurrentUser().token]).toEqual([
    "https://a.example",
    "from-file",
  ]);
});

test("a pod uses its service account", ({ onTestFinished }) => {
  vi.stubEnv("KUBERNETES_SERVICE_HOST", "cluster.example")
    .stubEnv("KUBERNETES_SERVICE_PORT", "443")
    .stubEnv("KUBECONFIG", "");
  onTestFinished(() => void vi.unstubAllEnvs());
  const config = loadKubeConfig();
  expect(config.getCurrentCluster().server).toBe("https://cluster.example:443");
  expect(config.getCurrentUser().authProvider.config.tokenFile).toMatch(/serviceaccount\/token$/);
});

test("there is no default cluster, and no error quotes a credential", ({ write }) => {
  expect(() => loadKubeConfig({})).toThrow("Set KUBECONFIG");
  expect(() => loadKubeConfig({ KUBECONFIG: `${write("a", "")}-missing` })).toThrow("Cannot read");
  expect(() => loadKubeConfig({ KUBECONFIG: write("a", "clusters: []") })).toThrow("no current context");
  expect(() => loadKubeConfig({ KUBECONFIG: write("a", "token: [sample-token") })).toThrow(
    /^\S+ which KUBECONFIG names, is not a valid kubeconfig\.$/,
  );
});
