import type { Field } from "@/lib/domain/document/field";
import { quote, warning, type Faults } from "@/lib/domain/findings/finding";
import { closest } from "@/lib/domain/findings/spelling";
import { misspelt } from "./keys";
import { unknownProvider } from "./providers";
import { mappingsIn, plain } from "./reading";
import { PLUGINS } from "./vocabulary";

const FILE_KEYS = ["plugins_enabled", "credentials", "cache", "integrations", "admin_token"];
const INTEGRATION_KEYS = ["provider", "slug", "credentials", "rate_limits", "models"];

function* misspeltKeys(holder: Field, known: string[]): Faults {
  for (const field of holder.fields) {
    const meant = known.includes(field.name ?? "") ? undefined : closest(field.name ?? "", known);
    if (meant) yield misspelt(field, meant);
  }
}

/** The gateway's `conf.json`. */
export function* serverFile(config: Field): Faults {
  yield* misspeltKeys(config, FILE_KEYS);
  for (const plugin of config.list("plugins_enabled")) {
    const name = plain(plugin) ?? "";
    const meant = PLUGINS.includes(name) ? undefined : closest(name, PLUGINS);
    if (meant)
      yield warning(
        "unknown_value",
        plugin,
        `Portkey has no plugin called ${quote(name)}, so building its plugins will fail. Did you mean ${quote(meant)}?`,
      );
  }
  for (const integration of mappingsIn(config, "integrations")) {
    yield* misspeltKeys(integration, INTEGRATION_KEYS);
    yield* unknownProvider(integration.get("provider"), "Portkey cannot use this integration");
    const limits = integration.get("rate_limits");
    if (limits?.items.length)
      yield warning(
        "no_effect",
        limits,
        "Portkey's open-source gateway 1.15 does not enforce `rate_limits`. Limit requests in front of it, or at the provider.",
      );
  }
}
