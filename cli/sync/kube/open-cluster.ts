import type { Connection } from "@/cli/client/connection";
import type { Destination } from "@/cli/sync/destination";
import { RetryableError } from "@/cli/sync/gateway-file";
import type { Log } from "@/cli/sync/syncer";
import { ApiServer, describeMissingRight, type Right } from "./api-server";
import { ManagedSecret } from "./managed-secret";
import { describeObject, type KubeObject, type KubeOptions, type SecretName } from "./names";
import { WorkloadRestarter } from "./restart-workload";
import { StoredSecret } from "./stored-secret";

type Options = KubeOptions & {
  kubeSecret: SecretName;
  source: string;
  stallSeconds: number;
  server: Connection;
  log: Log;
};

async function assertRights(api: ApiServer, rights: Right[]): Promise<void> {
  const missing: Right[] = [];
  for (const right of rights) if (!(await api.isAllowed(right))) missing.push(right);
  if (missing.length > 0) throw new RetryableError(missing.map(describeMissingRight).join(" "));
}

/** Opens the Secret and the workload. What would stop a delivery halfway is an error now, and again before each one. */
export async function openCluster(options: Options): Promise<Destination> {
  const { kubeSecret, kubeKey: key = "config.yaml", kubeRestart, source, stallSeconds, server, log } = options;
  const api = new ApiServer();
  const secret: KubeObject = { kind: "secret", ...kubeSecret };
  const workload = kubeRestart && { namespace: secret.namespace, ...kubeRestart };
  const sealingKey = server.deriveKey(`secret ${secret.namespace}/${secret.name}/${key}`);
  const place = { object: secret, key, source, sealingKey };
  const stored = new StoredSecret(api, place, log);
  const file = new ManagedSecret(stored, place);
  const restarter = workload && new WorkloadRestarter(api, file, { object: workload, stallSeconds }, log);

  const rights = (workload ? [secret, workload] : [secret]).flatMap((object): Right[] => [
    { verb: "get", object },
    { verb: "patch", object },
  ]);
  const assertUsable = async (): Promise<void> => {
    const create: Right = { verb: "create", object: secret };
    if (!stored.exists && !(await api.isAllowed(create)))
      throw new RetryableError(`Kubernetes does not have ${describeObject(secret)}. ${describeMissingRight(create)}`);
    if (stored.isImmutable)
      throw new RetryableError(`Sync cannot change ${describeObject(secret)}, which is immutable.`);
    await restarter?.getRestartable();
  };
  await assertRights(api, rights);
  await stored.refresh();
  await assertUsable();
  return {
    file,
    reloader: restarter,
    probe: restarter && (() => restarter.probe()),
    assertReady: () => assertRights(api, rights).then(assertUsable),
  };
}
