import type { Field } from "@/lib/domain/document/field";
import { amountIn, Routing } from "./routing";

export function nativeRouting(config: Field): Routing {
  const routing = new Routing();
  for (const provider of config.list("providers"))
    for (const model of provider.list("models")) routing.add(model.text, model, [model.text]);
  for (const group of config.list("routing", "groups"))
    routing.add(
      group.get("name")?.text,
      group,
      group.list("targets").map((target) => target.get("model")?.text),
    );
  const at = config.get("limits", "requests_per_minute");
  const amount = amountIn(at);
  if (at && amount !== undefined)
    routing.limits.push({
      id: "all",
      subject: "the app",
      unit: "requests",
      amount,
      minutes: 1,
      at,
      covers: () => true,
    });
  return routing;
}
