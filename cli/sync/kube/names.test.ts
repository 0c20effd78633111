import { expect, test } from "vitest";
import { parseSecretKey, parseSecretName, parseWorkloadName } from "./names";

test.for([
  ["deployment", ["deployment", "Deployment", "deployments", "deploy", "deployment.apps", "deployments.v1.apps"]],
  ["statefulset", ["statefulset", "StatefulSet", "statefulsets.apps", "sts"]],
  ["daemonset", ["daemonset", "daemonsets", "ds"]],
])("a %s may be spelled as for kubectl", ([kind, spellings]) => {
  for (const spelling of spellings)
    expect(parseWorkloadName(`${spelling}/llm.eu-1`)).toEqual({ kind, name: "llm.eu-1" });
});

test.for(["", "llm", "/llm", "pod/llm", "deployment/", "deployment/a/b", "deployment/..", "deployment/a?x"])(
  "%j is no workload",
  (text) => expect(() => parseWorkloadName(text)).toThrow("deployment/NAME"),
);

test.for(["live", "/live", "llm/", "a/b/c", "LLM/live", "a.b/live", "llm/a..b", "llm/-a", "llm/a%2F", "llm/a\n"])(
  "%j is no Secret",
  (text) => expect(() => parseSecretName(text)).toThrow("a namespace and a name"),
);

test("a key is one that Kubernetes takes", () => {
  for (const key of ["config.yaml", ".env", "A_b-1"]) expect(parseSecretKey(key)).toBe(key);
  for (const key of ["", ".", "..", "..a", "a/b", "a b"]) expect(() => parseSecretKey(key)).toThrow("config.yaml");
});
