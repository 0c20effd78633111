import type { Field } from "@/lib/domain/document/field";
import { quote } from "@/lib/domain/findings/finding";
import { amountIn, Routing, type Call } from "./routing";

const UNITS = { request: "requests", token: "tokens" } as const;
const MINUTES_IN: Partial<Record<string, number>> = { s: 1 / 60, m: 1, h: 60, d: 1440 };

/** Traffic is counted by the minute, so a shorter period cannot be judged. */
function minutesIn(duration: Field | undefined): number | undefined {
  const [, count, unit = ""] = /^(\d{1,6})([a-z])$/.exec(duration?.text ?? "") ?? [];
  const minutes = Number(count) * (MINUTES_IN[unit] ?? NaN);
  return Number.isInteger(minutes) && minutes > 0 ? minutes : undefined;
}

/** A log does not say which virtual key sent it, so only the limits on a provider or a model are listed. */
function addLimits(routing: Routing, governance: Field): void {
  const limits = new Map(governance.list("rate_limits").map((limit) => [limit.get("id")?.text, limit]));
  for (const holder of [...governance.list("providers"), ...governance.list("model_configs")]) {
    const limit = holder.get("rate_limit_id") && limits.get(holder.get("rate_limit_id")?.text);
    const model = holder.get("model_name")?.text ?? "*";
    const provider = holder.get(holder.parent?.name === "providers" ? "name" : "provider")?.text;
    const name = provider ? `${provider}/${model}` : model;
    const covers = (call: Call): boolean =>
      (provider ?? call.provider) === call.provider && [call.model, "*"].includes(model);
    for (const [key, unit] of holder.get("scope_id") ? [] : Object.entries(UNITS)) {
      const at = limit?.get(`${key}_max_limit`);
      const [amount, minutes] = [amountIn(at), minutesIn(limit?.get(`${key}_reset_duration`))];
      if (at && amount !== undefined && minutes)
        routing.limits.push({ id: `${key} ${name}`, subject: quote(name), unit, amount, minutes, at, covers });
    }
  }
}

export function bifrostRouting(config: Field): Routing {
  const routing = new Routing();
  for (const provider of config.get("providers")?.fields ?? []) {
    routing.add(`${provider.name}/*`, provider, [`${provider.name}/*`]);
    for (const key of provider.list("keys")) {
      const tables = [key.get("aliases"), ...key.fields.map((own) => own.get("deployments"))];
      for (const alias of tables.flatMap((table) => table?.fields ?? []))
        routing.add(`${provider.name}/${alias.name}`, alias, [
          `${provider.name}/${(alias.get("model_id") ?? alias).text}`,
        ]);
    }
  }
  const governance = config.get("governance");
  if (governance) addLimits(routing, governance);
  return routing;
}
