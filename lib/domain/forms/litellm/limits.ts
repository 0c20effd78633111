import type { Field } from "@/lib/domain/document/field";
import { CHANGE_LIMIT, type ChangeForm, type Sheet } from "@/lib/domain/forms/form";
import { COUNT, DOLLARS, settingsSheet, type Setting } from "@/lib/domain/forms/sheets";
import { listTexts } from "@/lib/domain/overview/overview";
import { findLimit } from "@/lib/domain/routing/litellm";
import { listDeployments } from "./deployments";

const BLANK = "Leave a field blank to have no such limit.";
const AT_ONCE = { ...COUNT, name: "parallel", label: "Requests at once" };
const PERIOD = {
  name: "period",
  label: "Budget period",
  hint: "Such as 1d, 7d or 1mo.",
  shape: {
    pattern: /^[1-9]\d{0,5}(?:[smhdw]|mo)$/,
    message: "Give a number and one of s, m, h, d, w and mo, such as 30d.",
  },
};

function listBudgetSettings(
  holder: Field,
  path: string[],
  amount = "max_budget",
  period = "budget_duration",
): Setting[] {
  return [
    { ...DOLLARS, name: "budget", label: "Budget in US dollars", holder, path: [...path, amount], needs: "period" },
    { ...PERIOD, holder, path: [...path, period] },
  ];
}

function enforcesRates(router: Field | undefined): boolean {
  return (
    listTexts(router?.get("optional_pre_call_checks")).includes("enforce_model_rate_limits") ||
    Boolean(router?.get("enable_pre_call_checks")?.isOn) ||
    Boolean(router?.get("routing_strategy")?.text?.startsWith("usage-based"))
  );
}

function deploymentSheet(config: Field, deployment: Field, model: string): Sheet {
  const rate = (name: string, label: string): Setting => {
    const holder = findLimit(deployment, name)?.parent;
    return { ...COUNT, name, label, holder: holder ?? deployment, path: holder ? [name] : ["litellm_params", name] };
  };
  const settings = [
    rate("rpm", "Requests per minute"),
    rate("tpm", "Tokens per minute"),
    { ...AT_ONCE, holder: deployment, path: ["litellm_params", "max_parallel_requests"] },
    ...listBudgetSettings(deployment, ["litellm_params"]),
    // LiteLLM's router drops a deployment's null settings when it loads it.
  ].map((setting) => ({ ...setting, mayBeNull: true }));
  return settingsSheet(settings, `Change the limits of ${model}`, [
    BLANK,
    !enforcesRates(config.get("router_settings")) &&
      "With this config's router settings, LiteLLM shares out traffic by the limits per minute, but refuses no call for passing them.",
  ]);
}

function gatewaySheet(config: Field): Sheet {
  const settings = [
    ...listBudgetSettings(config, ["litellm_settings"]),
    { ...AT_ONCE, holder: config, path: ["general_settings", "global_max_parallel_requests"] },
  ];
  return settingsSheet(settings, "Change the limits of the whole gateway", [
    BLANK,
    "LiteLLM needs its database to keep to this budget.",
  ]);
}

export const changeLimit: ChangeForm = {
  ...CHANGE_LIMIT,
  listSubjects: (config) => [
    ...listDeployments(config, (deployment, name) => deploymentSheet(config, deployment, name)),
    { label: "The whole gateway", open: () => gatewaySheet(config) },
    ...(config.get("router_settings", "provider_budget_config")?.fields ?? []).map((budget) => ({
      label: `Provider ${budget.name}`,
      open: () =>
        settingsSheet(
          listBudgetSettings(budget, [], "budget_limit", "time_period").map((one) => ({ ...one, isRequired: true })),
          `Change the budget of ${budget.name}`,
        ),
    })),
  ],
};
