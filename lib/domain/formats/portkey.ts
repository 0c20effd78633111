import { z, type ZodType } from "zod";
import { textAt } from "@/lib/domain/document/tree";
import { identifyBy, type Format } from "./format";
import { listOf, section, single } from "./open-schema";

const target: ZodType = z.lazy(() =>
  section({
    provider: single,
    api_key: single,
    custom_host: single,
    strategy: section({ mode: z.string() }),
    targets: listOf(target),
    override_params: section(),
    retry: section(),
    input_guardrails: z.array(z.unknown()),
    output_guardrails: z.array(z.unknown()),
    integrations: listOf(section()),
  }),
);

export const portkey: Format = {
  syntax: "json",
  schema: target,
  telltales: [
    "strategy",
    "targets",
    "provider",
    "virtual_key",
    "retry",
    "input_guardrails",
    "output_guardrails",
    "plugins_enabled",
    "integrations",
  ],
  secrets: { places: [], freelyNamed: [], references: [] },
  identify: identifyBy("id", "name", "slug"),
  likeness: (item) => {
    const provider = textAt(item, "virtual_key") ?? textAt(item, "provider");
    return (
      provider && `${provider} ${textAt(item, "custom_host") ?? ""} ${textAt(item, "override_params", "model") ?? ""}`
    );
  },
  unorderedLists: [],
};
