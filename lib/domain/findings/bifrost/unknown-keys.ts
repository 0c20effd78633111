import { addToGroup } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteName, warning, type Fault } from "@/lib/domain/findings/finding";
import { closest } from "@/lib/domain/findings/spelling";
import { lowerName, read } from "./reading";
import { SECTIONS, type Section } from "./vocabulary";

/** What other tools, or other parts of this one, call a setting. It counts wherever the right name is known. */
const OTHER_NAMES = new Map(
  Object.entries({
    enabled: ["is_enabled", "is_active"],
    is_enabled: ["enabled", "is_active"],
    is_active: ["enabled"],
    api_key: ["value"],
    api_keys: ["keys"],
    api_base: ["base_url"],
    url: ["base_url", "connection_string"],
    timeout: ["default_request_timeout_in_seconds"],
    num_retries: ["max_retries"],
    models: ["allowed_models"],
    allowed_models: ["models"],
    max_budget: ["max_limit"],
    username: ["admin_username", "user"],
    password: ["admin_password"],
    guardrails: ["guardrails_config"],
    retry_backoff_initial_ms: ["retry_backoff_initial"],
    retry_backoff_max_ms: ["retry_backoff_max"],
    http_config: ["connection_string"],
  }),
);

/** Every section could gain one of these in the next release, so finding it in another says nothing. */
const COMMON = new Set(
  "id name description enabled type version config path status region timeout headers provider scope".split(" "),
);
/** The sections whose keys are known up to the newest release. In the others, a stranger may just be new. */
const WELL_KNOWN = /^(?:|client|providers(?:\.keys|\.network_config)?|governance(?:\.\w+)?|auth_config|plugins|mcp)$/;

const SECTIONS_BY_KEY = new Map<string, string[]>();
for (const [path, section] of SECTIONS) for (const name of section.keys()) addToGroup(SECTIONS_BY_KEY, name, path);

const parentPath = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf(".")));

function placeName(path: string): string {
  if (path === "") return "at the top level";
  const shown = path.replace(/^providers/, "providers.<name>").replace(/:[\w-]+/, "");
  return `in ${quote(shown)}`;
}

/** Where a key that is not read here belongs: in a section inside this one, around it, or in its only home. */
function findRightSection(name: string, path: string): string | undefined {
  const candidates = COMMON.has(name) ? [] : (SECTIONS_BY_KEY.get(name) ?? []);
  const inside = candidates.find((home) => home !== "" && parentPath(home) === path && !home.includes(":"));
  if (!WELL_KNOWN.test(path)) return inside ?? candidates.find((home) => home === parentPath(path));
  const distinct = candidates.filter((home) => name.includes("_") && !home.includes(":"));
  return (
    inside ??
    candidates.find((home) => home === "" || path.startsWith(`${home}.`)) ??
    candidates.find((home) => path !== "" && home.startsWith(`${path}.`)) ??
    (distinct.length <= 2 ? distinct[0] : undefined)
  );
}

/** Bifrost logs that the file does not fit its schema, and starts without the key. */
export function unknownKey(field: Field, holder: Field, path: string, section: Section): Fault | undefined {
  const name = lowerName(field);
  const written = quoteName(field);
  if (/^(?:[_#]|\/\/)/.test(name)) return undefined;
  const renamed = OTHER_NAMES.get(name)?.find((other) => section.has(other));
  const home = renamed ? undefined : findRightSection(name, path);
  const meant = renamed ?? (home === undefined ? closest(name, section.keys()) : undefined);
  const type = (meant ? section.get(meant) : SECTIONS.get(home ?? "")?.get(name)) ?? "";
  const holdsItems = /^map(?:\[\]|\{\})$/.test(type) || (type === "map" && (meant ? path : home) === "");
  const dropsItems = holdsItems && field.fields.length + field.items.length > 0;
  const effect = dropsItems ? "Bifrost will start without what it holds" : "it has no effect";
  if (meant) {
    const report = dropsItems && !read(holder, meant) ? error : warning;
    return report("misspelt_key", field, `${written} is not read, so ${effect}. Did you mean ${quote(meant)}?`);
  }
  if (home === undefined) return undefined;
  const message = `${written} is not read ${placeName(path)}, so ${effect}. It belongs ${placeName(home)}.`;
  return (dropsItems ? error : warning)("misplaced_key", field, message);
}
