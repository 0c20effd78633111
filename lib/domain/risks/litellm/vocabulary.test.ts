import { expect, test } from "vitest";
import { SETTINGS } from "@/lib/domain/findings/litellm/vocabulary";
import { litellm } from "@/lib/domain/formats/litellm";
import { findRisks } from "@/lib/domain/risks/find-risks";
import { read } from "@/lib/domain/testing/configs";

const SECTIONS = {
  general_settings: (fields) => ({ general_settings: fields }),
  litellm_settings: (fields) => ({ litellm_settings: fields }),
  guardrail: (fields) => ({ guardrails: [{ id: "sample", ...fields }] }),
  guardrail_params: (fields) => ({ guardrails: [{ guardrail_name: "sample", litellm_params: fields }] }),
  mcp_server: (fields) => ({ mcp_servers: { sample: fields } }),
  pass_through_endpoint: (fields) => ({ general_settings: { pass_through_endpoints: [fields] } }),
  policy_attachment: (fields) => ({ policy_attachments: [fields] }),
};

/** These only hold other settings, which have rules of their own. */
const CONTAINERS =
  `litellm_params optional_params litellm_jwtauth pass_through_endpoints guardrails key_generation_settings
  prompt_injection_params`.split(/\s+/);

function isUnknown(section, name) {
  const [before, after] = ["one", "two"].map((value) =>
    read(JSON.stringify(SECTIONS[section]({ [name]: value })), "litellm"),
  );
  return findRisks(before, after, litellm).some(({ message }) => message.startsWith("No rule knows"));
}

test.each(Object.keys(SECTIONS))("every setting of %s is classed, or listed as harmless", (section) => {
  expect(isUnknown(section, "sample_auth_setting")).toBe(true);
  const names = [...SETTINGS[section].keys()].filter((name) => !CONTAINERS.includes(name));
  expect(names.filter((name) => isUnknown(section, name))).toEqual([]);
});
