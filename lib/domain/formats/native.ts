import { patterns } from "@/lib/domain/document/path-patterns";
import { textAt } from "@/lib/domain/document/tree";
import { identifyBy, type Format } from "./format";
import { nativeSchema } from "./native-schema";

export const native: Format = {
  syntax: "yaml-or-json",
  schema: nativeSchema,
  isCanonical: true,
  telltales: [
    "description",
    "tags",
    "providers",
    "routing",
    "security_guardrails",
    "custom_categories",
    "limits",
    "api_key_settings",
    "jwt_auth",
    "prompt_store",
  ],
  secrets: { places: [], freelyNamed: [], references: [] },
  identify: identifyBy("label", "name", "definition", "id"),
  likeness: (item) => {
    const provider = textAt(item, "provider");
    return provider && `${provider} ${textAt(item, "model") ?? ""}`;
  },
  unorderedLists: patterns("tags", "api_key_settings.*", "jwt_auth.*"),
};
