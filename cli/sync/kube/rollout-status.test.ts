import { expect, test } from "vitest";
import { findRestartObstacle, findWait } from "./rollout-status";

const workload = (status, spec) => ({
  metadata: { generation: 2 },
  spec: { replicas: 3, ...spec },
  status: { observedGeneration: 2, ...status },
});
const partition = (count) => ({ updateStrategy: { rollingUpdate: { partition: count } } });
const ROLLED = { replicas: 3, updatedReplicas: 3, availableReplicas: 3, readyReplicas: 3 };
const DAEMONS = { desiredNumberScheduled: 2, updatedNumberScheduled: 2, numberAvailable: 2 };

test.for([
  ["deployment", "all pods new and available", true, workload(ROLLED)],
  ["deployment", "no pods wanted", true, workload({}, { replicas: 0 })],
  ["deployment", "the status of the rollout before", false, workload({ ...ROLLED, observedGeneration: 1 })],
  ["deployment", "a pod to update", false, workload({ ...ROLLED, updatedReplicas: 2 })],
  ["deployment", "an old pod left", false, workload({ ...ROLLED, replicas: 4 })],
  ["deployment", "a pod that is ready but not yet available", false, workload({ ...ROLLED, availableReplicas: 2 })],
  ["statefulset", "all pods new and ready", true, workload(ROLLED, partition(0))],
  ["statefulset", "a pod not ready", false, workload({ ...ROLLED, readyReplicas: 2 }, partition(0))],
  ["statefulset", "its partition updated", true, workload({ ...ROLLED, updatedReplicas: 1 }, partition(2))],
  ["statefulset", "its partition not updated", false, workload({ ...ROLLED, updatedReplicas: 1 }, partition(1))],
  ["statefulset", "two revisions", false, workload({ ...ROLLED, currentRevision: "a", updateRevision: "b" })],
  ["daemonset", "all pods new and available", true, workload(DAEMONS)],
  ["daemonset", "a pod to update", false, workload({ ...DAEMONS, updatedNumberScheduled: 1 })],
  ["daemonset", "a pod not available", false, workload({ ...DAEMONS, numberAvailable: 1 })],
])("a %s with %s has finished: %s", ([kind, , isFinished, given]) => {
  expect(findWait(kind, given) === undefined).toBe(isFinished);
});

test("a workload that replaces no pod by itself cannot be restarted", () => {
  expect(findRestartObstacle(workload({}, { updateStrategy: { type: "OnDelete" } }))).toContain("OnDelete");
  expect(findRestartObstacle(workload({}, partition(1)))).toBeUndefined();
});
