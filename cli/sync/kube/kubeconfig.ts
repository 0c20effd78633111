import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
// The package's index would bring every generated API along, which is many times the size.
import { KubeConfig } from "@kubernetes/client-node/dist/config.js";
import { parse } from "yaml";
import { z } from "zod";
import { RetryableError } from "@/cli/sync/gateway-file";
import { describeFileError } from "@/lib/files/file-errors";

const tokenFiles = z.object({
  users: z
    .array(z.object({ name: z.string(), user: z.object({ tokenFile: z.string().optional() }).nullish() }))
    .nullish(),
});

function readText(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    throw new RetryableError(`Cannot read ${file}, which KUBECONFIG leads to: ${describeFileError(error)}.`);
  }
}

function loadFile(file: string): { config: KubeConfig; tokenFiles: Map<string, string | undefined> } {
  const [config, text] = [new KubeConfig(), readText(file)];
  try {
    config.loadFromString(text);
    config.makePathsAbsolute(path.dirname(file));
    const users = tokenFiles.parse(parse(text, { logLevel: "silent" })).users ?? [];
    const resolve = (name?: string): string | undefined => name && path.resolve(path.dirname(file), name);
    return { config, tokenFiles: new Map(users.map(({ name, user }) => [name, resolve(user?.tokenFile)])) };
  } catch {
    // A parser's message quotes the file, which holds credentials.
    throw new RetryableError(`${file}, which KUBECONFIG names, is not a valid kubeconfig.`);
  }
}

/** The client's own merging lets the last file win, refuses a name that comes twice, and overlooks `tokenFile`. */
function loadAsKubectlDoes(files: string[]): KubeConfig {
  const present = files.filter((file) => existsSync(file));
  const loaded = (present.length > 0 ? present : files).map(loadFile);
  const merged = new KubeConfig();
  merged.clusters = loaded.flatMap(({ config }) => config.clusters);
  merged.contexts = loaded.flatMap(({ config }) => config.contexts);
  merged.users = loaded.flatMap(({ config }) => config.users);
  merged.currentContext = loaded.map(({ config }) => config.currentContext).find(Boolean) ?? "";
  if (!URL.canParse(merged.getCurrentCluster()?.server ?? ""))
    throw new RetryableError("KUBECONFIG has no current context that leads to a cluster's address.");
  const user = merged.getCurrentUser();
  const tokenFile = user && loaded.find(({ config }) => config.users.includes(user))?.tokenFiles.get(user.name);
  if (user && tokenFile) merged.users.unshift({ ...user, token: readText(tokenFile).trim() });
  return merged;
}

/** There is no default such as ~/.kube/config, whose current context may be any cluster. */
export function loadKubeConfig(env: NodeJS.Dict<string> = process.env): KubeConfig {
  const files = (env.KUBECONFIG ?? "").split(path.delimiter).filter(Boolean);
  if (files.length > 0) return loadAsKubectlDoes(files);
  if (!env.KUBERNETES_SERVICE_HOST)
    throw new RetryableError(
      "--kube-secret needs a cluster. Set KUBECONFIG, or run sync in a pod with a service account.",
    );
  const config = new KubeConfig();
  config.loadFromCluster();
  return config;
}
