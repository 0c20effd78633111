import type { Field } from "@/lib/domain/document/field";
import { nativeRouting } from "@/lib/domain/routing/native";
import { describeAmount, describeHost, joinParts, listTexts, type Fact, type Overview, type Target } from "./overview";
import { PORTKEY_HEADER } from "./portkey";

const LIMITS = {
  requests_per_minute: "requests a minute",
  max_tokens_per_request: "tokens a request",
  timeout_seconds: "seconds a request",
};

function describeTarget(provider: Field | undefined, model: string | undefined): Target {
  const [type, label] = [provider?.get("type")?.text, provider?.get("label")?.text];
  const host = describeHost(provider?.get("base_url")?.node ?? type);
  return { provider: type, model, host, credential: label && `credential of ${label}` };
}

function describeGuardrails(config: Field): Fact[] {
  const section = config.get("security_guardrails");
  return [...(section?.get("categories")?.fields ?? []), ...config.list("custom_categories")].map((one) => ({
    name: one.name ?? one.get("definition")?.text ?? "",
    isOn: one.get("enabled")?.isOn !== false,
    detail: joinParts([
      (one.get("action") ?? section?.get("default_action"))?.text ?? "monitor",
      one.get("scope")?.text,
    ]),
  }));
}

export function nativeOverview(config: Field): Overview {
  const providers = config.list("providers");
  const groups = new Map(config.list("routing", "groups").map((group) => [group.get("name")?.text ?? "", group]));
  const byLabel = new Map(providers.map((provider) => [provider.get("label")?.text, provider]));
  const models = [...nativeRouting(config).routes.keys()].map((name) => {
    const group = groups.get(name);
    const targets = group
      ? group
          .list("targets")
          .map((one) => describeTarget(byLabel.get(one.get("provider")?.text), one.get("model")?.text))
      : providers.filter((one) => listTexts(one.get("models")).includes(name)).map((one) => describeTarget(one, name));
    return { name, targets, note: group && `Routing group: ${group.get("strategy")?.text}` };
  });
  const fallbacks = models
    .filter(({ name, targets }) => targets.length > 1 && groups.get(name)?.get("strategy")?.text === "fallback")
    .map(({ name, targets }) => ({
      name,
      detail: joinParts(
        targets.slice(1).map(({ model }) => model),
        ", then ",
      ),
    }));
  const detail = joinParts(
    Object.entries(LIMITS).map(([name, unit]) => describeAmount(config.get("limits", name), unit)),
  );
  const limits = detail ? [{ name: "The whole app", detail }] : [];
  return { models, fallbacks, limits, guardrails: describeGuardrails(config), header: PORTKEY_HEADER };
}
