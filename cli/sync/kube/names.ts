import { InvalidArgumentError } from "commander";

const WORKLOAD_KINDS = { deployment: "deploy", statefulset: "sts", daemonset: "ds" } as const;
export type WorkloadKind = keyof typeof WORKLOAD_KINDS;

export type SecretName = { namespace: string; name: string };
export type WorkloadName = { kind: WorkloadKind; name: string };
export type KubeOptions = { kubeSecret?: SecretName; kubeKey?: string; kubeRestart?: WorkloadName };

/** A workload is in its Secret's namespace, because a pod can mount no other. */
export type KubeObject = SecretName & { kind: WorkloadKind | "secret" };

const NAMESPACE = /^(?!-)[a-z\d-]{1,63}(?<!-)$/;
const NAME = /^(?![-.])(?!.*(?:\.[-.]|-\.))[a-z\d.-]{1,253}(?<![-.])$/;

export function parseSecretName(text: string): SecretName {
  const [namespace = "", name = "", ...rest] = text.split("/");
  if (NAMESPACE.test(namespace) && NAME.test(name) && rest.length === 0) return { namespace, name };
  throw new InvalidArgumentError("Expected a namespace and a name in lower case, such as llm/litellm-live.");
}

export function parseSecretKey(text: string): string {
  if (/^(?!\.\.|\.$)[\w.-]{1,253}$/.test(text)) return text;
  throw new InvalidArgumentError("Expected letters, digits, dots, dashes and underscores, such as config.yaml.");
}

/** Takes a kind in each spelling that kubectl does. */
export function parseWorkloadName(text: string): WorkloadName {
  const [written = "", name = "", ...rest] = text.split("/");
  const spelling = written.toLowerCase().replace(/(?:\.v1)?\.apps$/, "");
  const kinds = Object.keys(WORKLOAD_KINDS) as WorkloadKind[];
  const kind = kinds.find((each) => [each, `${each}s`, WORKLOAD_KINDS[each]].includes(spelling));
  if (kind && NAME.test(name) && rest.length === 0) return { kind, name };
  throw new InvalidArgumentError("Expected deployment/NAME, statefulset/NAME or daemonset/NAME.");
}

export function describeObject({ kind, namespace, name }: KubeObject): string {
  return `the ${kind} ${namespace}/${name}`;
}
