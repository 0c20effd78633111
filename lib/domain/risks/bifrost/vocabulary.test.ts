import { expect, test } from "vitest";
import { SECTIONS } from "@/lib/domain/findings/bifrost/vocabulary";
import { bifrost } from "@/lib/domain/formats/bifrost";
import { findRisks } from "@/lib/domain/risks/find-risks";
import { read } from "@/lib/domain/testing/configs";

const WATCHED = /^(?:client|auth_config|saml_config|governance\.|guardrails_config\.|mcp\.client_configs$)/;
/** These hold other settings, or what only Bifrost's database fills in. */
const CONTAINERS = /^(?:budgets?|rate_limit|teams?|customer|virtual_keys|mcp_client|config|header_filter_config)$/;

function configWith(path, fields) {
  const names = path.replace(/:[\w-]+/, "").split(".");
  const isList = (at) => SECTIONS.get(names.slice(0, at).join("."))?.get(names[at]) === "map[]";
  return names.reduceRight((inner, name, at) => ({ [name]: isList(at) ? [inner] : inner }), fields);
}

function isUnknown(path, name) {
  const [before, after] = ["one", "two"].map((value) =>
    read(JSON.stringify(configWith(path, { id: "sample", [name]: value })), "bifrost"),
  );
  return findRisks(before, after, bifrost).some(({ message }) => message.startsWith("No rule knows"));
}

test("every setting of access and guardrails is classed, or listed as harmless", () => {
  expect(isUnknown("governance.virtual_keys.provider_configs", "sample_setting")).toBe(true);
  const settings = [...SECTIONS]
    .filter(([path]) => WATCHED.test(path))
    .flatMap(([path, keys]) => [...keys.keys()].map((name) => [path, name]));
  expect(settings.filter(([path, name]) => !CONTAINERS.test(name) && isUnknown(path, name))).toEqual([]);
});
