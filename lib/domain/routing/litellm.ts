import { addToGroup } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { quote } from "@/lib/domain/findings/finding";
import { aliasesIn } from "@/lib/domain/findings/litellm/names";
import { amountIn, Routing } from "./routing";

const UNITS = { rpm: "requests", tpm: "tokens" } as const;

function readTarget(deployment: Field): string | undefined {
  const model = deployment.get("litellm_params", "model")?.text;
  const provider = deployment.get("litellm_params", "custom_llm_provider")?.text;
  return model && provider && !model.startsWith(`${provider}/`) ? `${provider}/${model}` : model;
}

/** LiteLLM reads `rpm` and `tpm` in three places. */
export function findLimit(deployment: Field, name: string): Field | undefined {
  return deployment.get("litellm_params", name) ?? deployment.get(name) ?? deployment.get("model_info", name);
}

/** The deployments that share each name. */
export function groupDeployments(config: Field): Map<string, Field[]> {
  const groups = new Map<string, Field[]>();
  for (const deployment of config.list("model_list")) {
    const name = deployment.get("model_name")?.text;
    if (name !== undefined) addToGroup(groups, name, deployment);
  }
  return groups;
}

export function litellmRouting(config: Field): Routing {
  const routing = new Routing();
  const groups = groupDeployments(config);
  for (const [name, deployments] of groups) for (const one of deployments) routing.add(name, one, [readTarget(one)]);

  const groupByAlias = new Map<string | undefined, string>();
  for (const alias of aliasesIn(config)) {
    const model = (alias.get("model") ?? alias).text ?? "";
    const targets = routing.targetsFor({ model, provider: "" });
    if (!targets || alias.name === undefined) continue;
    // An alias comes before a model of the same name.
    routing.routes.set(alias.name, { targets, at: alias });
    groupByAlias.set(alias.name, groupByAlias.get(model) ?? model);
  }

  for (const [name, deployments] of groups) {
    for (const [key, unit] of Object.entries(UNITS)) {
      const fields = deployments.map((one) => findLimit(one, key));
      // Deployments of one name share its traffic, so one without a limit lifts the name's.
      const amount = fields.reduce((sum, field) => sum + (amountIn(field) ?? Infinity), 0);
      const [at] = fields;
      if (!at || amount === Infinity) continue;
      const covers = (_call: unknown, route?: string): boolean => (groupByAlias.get(route) ?? route) === name;
      routing.limits.push({ id: `${key} ${name}`, subject: quote(name), unit, amount, minutes: 1, at, covers });
    }
  }
  return routing;
}
