import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Faults } from "@/lib/domain/findings/finding";
import { entries, hasNoStore, isOff, lacks, plain, read } from "./reading";

const POSTGRES_SETTINGS = ["host", "port", "user", "password", "db_name", "ssl_mode"];
const TURN_ON = "Set `config_store.enabled` to `true`.";

function* store(config: Field, name: string): Faults {
  const section = read(config, name);
  if (section?.type !== "map") return;
  const isOn = read(section, "enabled")?.isOn === true;
  if (!read(section, "enabled") && read(section, "type"))
    yield warning("no_effect", section, `${quote(name)} is off unless it says \`"enabled": true\`. Add that.`);
  // The vector store's type is parsed even when it is off.
  const needed = isOn ? ["type", "config"] : name === "vector_store" ? ["type"] : [];
  for (const setting of needed) {
    if (!lacks(section, setting) || plain(section, "type") === "chromem") continue;
    const message = `Bifrost will not start, because ${quote(name)} has no ${quote(setting)}. Add it, or delete the section.`;
    yield (isOn ? error : warning)("missing_field", section, message);
  }
  const settings = read(section, "config");
  if (!isOn || plain(section, "type") !== "postgres" || settings?.type !== "map") return;
  for (const setting of POSTGRES_SETTINGS) {
    if (read(settings, setting) || read(settings, `${setting}_command`)) continue;
    const message = `Bifrost will not start, because the Postgres settings of ${quote(name)} have no ${quote(setting)}. Add it.`;
    yield error("missing_field", settings, message);
  }
}

function* signIn(config: Field): Faults {
  const [old, current] = [read(config, "auth_config"), read(config, "governance", "auth_config")];
  const auth = current ?? old;
  if (old && current)
    yield warning(
      "no_effect",
      old,
      "`auth_config` is not read when `governance.auth_config` is there. Keep only that one.",
    );
  if (auth?.type !== "map") return;
  const open = "so the dashboard and the management API will be open to anyone who can reach them";
  const isEnabled = read(auth, "is_enabled");
  if (!isEnabled && read(auth, "admin_password"))
    yield warning("open_proxy", auth, `Sign-in is off unless it says \`"is_enabled": true\`, ${open}. Add that.`);
  if (!isEnabled?.isOn) return;
  if (hasNoStore(config))
    yield error("no_effect", isEnabled, `Bifrost skips sign-in when its config store is off, ${open}. ${TURN_ON}`);
  for (const name of ["admin_username", "admin_password"].filter((one) => !read(auth, one)))
    yield error("missing_field", auth, `Bifrost skips \`auth_config\` when it has no ${quote(name)}. Add it.`);
}

function* withoutStore(config: Field): Faults {
  const budgets = read(config, "governance", "budgets");
  if (budgets?.items.length) {
    const message = `With the config store off, Bifrost counts spending in memory only, so every budget starts afresh at each restart. ${TURN_ON}`;
    yield warning("no_effect", budgets, message);
  }
  const mcp = read(config, "mcp");
  if (mcp && entries(mcp, "client_configs").length > 0)
    yield warning(
      "no_effect",
      mcp,
      `With the config store off, Bifrost is likely to connect to no MCP server. ${TURN_ON}`,
    );
  const enforcing = read(config, "client", "enforce_auth_on_inference");
  if (enforcing?.isOn && !read(config, "governance")) {
    const message = `With the config store off and no \`governance\` section, Bifrost does not load what checks virtual keys, so it is likely to take callers who have none. ${TURN_ON}`;
    yield warning("open_proxy", enforcing, message);
  }
}

/** The three stores, and what Bifrost skips without the first. */
export function* stores(config: Field): Faults {
  for (const name of ["config_store", "logs_store", "vector_store"]) yield* store(config, name);
  yield* signIn(config);
  if (hasNoStore(config)) yield* withoutStore(config);
  const [logging, logs] = [read(config, "client", "enable_logging"), read(config, "logs_store")];
  if (logging?.isOn && logs?.type === "map" && isOff(logs))
    yield warning(
      "no_effect",
      logging,
      "Bifrost logs no requests while `logs_store` is off. Set `logs_store.enabled` to `true`.",
    );
}
