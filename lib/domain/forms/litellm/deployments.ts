import type { Field } from "@/lib/domain/document/field";
import type { Sheet, Subject } from "@/lib/domain/forms/form";
import { describeDeployment } from "@/lib/domain/overview/litellm";
import { joinParts } from "@/lib/domain/overview/overview";
import { groupDeployments } from "@/lib/domain/routing/litellm";

export function describeDestination(deployment: Field): string {
  const { provider, model, host } = describeDeployment(deployment);
  return joinParts([joinParts([provider, model], "/"), host], " at ");
}

const hasModel = (deployment: Field): boolean => deployment.get("litellm_params", "model") !== undefined;

/** A subject for each deployment. Those that share a name are told apart by where they lead. */
export function listDeployments(
  config: Field,
  open: (deployment: Field, name: string) => Sheet,
  isWanted: (deployment: Field) => boolean = hasModel,
): Subject[] {
  return [...groupDeployments(config)].flatMap(([name, deployments]) =>
    deployments.filter(isWanted).map((deployment) => ({
      label: deployments.length > 1 ? `${name} (${describeDestination(deployment)})` : name,
      model: name,
      open: () => open(deployment, name),
    })),
  );
}
