import { trackRepeats } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Faults } from "@/lib/domain/findings/finding";
import { closest, didYouMean } from "@/lib/domain/findings/spelling";
import { called, entries, isOff, lacks, plain, read } from "./reading";
import { BUILT_IN_PLUGINS, PLUGINS } from "./vocabulary";

/** These plugins are always loaded, with settings from `client` in place of their own. */
const TAKEN_FROM_CLIENT = [
  ["governance", "is_vk_mandatory", "enforce_auth_on_inference", "take callers who have no virtual key"],
  ["logging", "disable_content_logging", "disable_content_logging", "log prompts and answers"],
] as const;

function* settings(plugin: Field, name: string, config: Field): Faults {
  const own = read(plugin, "config");
  const isTracing = name === "otel" && !read(own, "profiles") && read(own, "traces_enabled")?.isOn !== false;
  const needed = isTracing ? ["collector_url", "protocol"] : name === "maxim" ? ["api_key"] : [];
  for (const setting of needed.filter((one) => lacks(own, one))) {
    const message = `The plugin ${quote(name)} will send nothing, because its \`config\` has no ${quote(setting)}. Add it.`;
    yield error("missing_field", own ?? plugin, message);
  }
  if (name === "semantic_cache" && isOff(read(config, "vector_store"))) {
    const message = "Bifrost will not load `semantic_cache` without a vector store. Add `vector_store`, and enable it.";
    yield error("missing_field", plugin, message);
  }
  for (const [owner, setting, instead, effect] of TAKEN_FROM_CLIENT) {
    const field = read(own, setting);
    if (name !== owner || !field?.isOn || read(config, "client", instead)?.isOn) continue;
    const message = `Bifrost sets this plugin up from \`client\`, not from its \`config\`, so it may still ${effect}. Set \`client.${instead}\` to \`true\`.`;
    yield warning("no_effect", field, message);
  }
}

export function* plugins(config: Field): Faults {
  const isRepeat = trackRepeats();
  for (const plugin of entries(config, "plugins")) {
    const [at, name] = [read(plugin, "name"), plain(plugin, "name")];
    if (!read(plugin, "enabled") && !BUILT_IN_PLUGINS.includes(name ?? "")) {
      const message = `Bifrost leaves ${called("plugin", plugin)} off unless it says \`"enabled": true\`. Add that.`;
      yield warning("missing_field", plugin, message);
    }
    if (isOff(plugin) || read(plugin, "path")) continue;
    if (lacks(at)) yield error("missing_field", plugin, "Bifrost will not load a plugin that has no `name`. Add it.");
    if (!at || !name) continue;
    if (isRepeat(name))
      yield warning(
        "duplicate_name",
        at,
        `The plugin ${quote(name)} is listed twice, and Bifrost loads it once. Delete one.`,
      );
    if (PLUGINS.includes(name)) yield* settings(plugin, name, config);
    else {
      const meant = closest(name, PLUGINS);
      const message = `Bifrost has no built-in plugin called ${quote(name)}, so it will start without it. ${didYouMean(meant, "For a plugin of your own, add its `path`.")}`;
      yield (meant ? error : warning)("unknown_value", at, message);
    }
  }
}

export function* mcpClients(config: Field): Faults {
  const isRepeat = trackRepeats();
  for (const client of entries(config, "mcp", "client_configs")) {
    const at = read(client, "name");
    const name = plain(client, "name");
    const type = plain(client, "connection_type");
    if (at && name && /^\d|[- \P{ASCII}]/u.test(name)) {
      const message = `Bifrost will skip the MCP client ${quote(name)}, because a name must be ASCII, with no hyphen or space, and no digit first. Rename it.`;
      yield error("unknown_value", at, message);
    }
    if (at && name && isRepeat(name))
      yield error(
        "duplicate_name",
        at,
        `Two MCP clients have the name ${quote(name)}, so Bifrost cannot keep both. Give each its own.`,
      );
    const address =
      type === "stdio" ? ["stdio_config.command"] : type === "http" || type === "sse" ? ["connection_string"] : [];
    for (const setting of ["name", "connection_type", ...address].filter((one) => lacks(client, ...one.split("."))))
      yield error(
        "missing_field",
        client,
        `Bifrost will not connect to ${called("MCP client", client)}, because it has no ${quote(setting)}. Add it.`,
      );
  }
}
