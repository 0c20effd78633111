import type { WorkloadKind } from "./names";

type Condition = { type: string; reason?: string; lastUpdateTime?: string; message?: string };
type Strategy = { type?: string; rollingUpdate?: { partition?: number } };
type Count =
  | "observedGeneration"
  | "replicas"
  | "updatedReplicas"
  | "readyReplicas"
  | "availableReplicas"
  | "desiredNumberScheduled"
  | "updatedNumberScheduled"
  | "numberAvailable";

/** The fields of a Deployment, StatefulSet or DaemonSet that tell how its rollout stands. A count of 0 is left out. */
export type Workload = {
  metadata: { generation: number };
  spec: { replicas?: number; paused?: boolean; updateStrategy?: Strategy };
  status: Partial<Record<Count, number>> & {
    conditions?: Condition[];
    currentRevision?: string;
    updateRevision?: string;
  };
};

export type Pods = { wanted: number; updated: number; available: number };

export function countPods(kind: WorkloadKind, { spec, status }: Workload): Pods {
  const { desiredNumberScheduled = 0, updatedNumberScheduled = 0, numberAvailable = 0 } = status;
  if (kind === "daemonset")
    return { wanted: desiredNumberScheduled, updated: updatedNumberScheduled, available: numberAvailable };
  const available = (kind === "deployment" ? status.availableReplicas : status.readyReplicas) ?? 0;
  return { wanted: spec.replicas ?? 1, updated: status.updatedReplicas ?? 0, available };
}

export function isObserved({ metadata, status }: Workload): boolean {
  return (status.observedGeneration ?? 0) >= metadata.generation;
}

/** What the rollout is waiting for, or undefined once `kubectl rollout status` would call it finished. */
export function findWait(kind: WorkloadKind, workload: Workload): string | undefined {
  if (!isObserved(workload)) return "its controller has not taken up the restart";
  const { wanted, updated, available } = countPods(kind, workload);
  const { replicas = 0, currentRevision, updateRevision } = workload.status;
  const partition = workload.spec.updateStrategy?.rollingUpdate?.partition;
  const counts = `${updated} of ${wanted} pods are new, and ${available} are available`;
  if (updated < wanted - (partition ?? 0)) return counts;
  if (kind === "deployment" && replicas > updated) return `${counts}, while ${replicas - updated} old ones remain`;
  if (available < (kind === "deployment" ? updated : wanted)) return counts;
  return kind === "statefulset" && partition === undefined && currentRevision !== updateRevision ? counts : undefined;
}

/** Tells one time that a Deployment passed its progress deadline from another. */
export function findMissedDeadline({ status }: Workload): string | undefined {
  const found = status.conditions?.find(
    ({ type, reason }) => type === "Progressing" && reason === "ProgressDeadlineExceeded",
  );
  return found && `${found.lastUpdateTime} ${found.message}`;
}

/** Why a restart would not give every pod the new config, if it would not. */
export function findRestartObstacle({ spec }: Workload): string | undefined {
  if (spec.paused) return "it is paused";
  if (spec.updateStrategy?.type === "OnDelete") return "its update strategy is OnDelete";
  return undefined;
}
