import { looksLikeJson, parse } from "@/lib/domain/document/parse";
import { child, type Document } from "@/lib/domain/document/tree";
import { agentgateway } from "./agentgateway";
import { bifrost } from "./bifrost";
import type { Format } from "./format";
import { generic } from "./generic";
import { litellm } from "./litellm";
import { FORMAT_NAMES, type FormatName } from "./names";
import { native } from "./native";
import { portkey } from "./portkey";

export const FORMATS: Record<FormatName, Format> = { native, litellm, bifrost, portkey, agentgateway, generic };

function scoreFormat(name: FormatName, { root, text }: Document): number {
  const { typicalFields, syntax, isConfig } = FORMATS[name];
  if (typicalFields.length === 0) return root.kind === "map" && isConfig?.(root) ? Infinity : 0;
  // Both formats have `providers`: a list in a native config, and a mapping in Bifrost's.
  const providers = child(root, "providers")?.kind;
  if ((name === "native" && providers === "map") || (name === "bifrost" && providers === "list")) return 0;
  // JSON with a comment or a trailing comma is still that gateway's, and has to be told so.
  return syntax === "json" && !looksLikeJson(text) ? 0 : typicalFields.filter((field) => child(root, field)).length;
}

/** The format whose top-level fields the text has most of, and `generic` when it has none. */
export function detectFormat(text: string): FormatName {
  const document = parse(text, "yaml-or-json");
  const scores = FORMAT_NAMES.map((name) => ({ name, score: scoreFormat(name, document) }));
  const best = scores.reduce((leader, candidate) => (candidate.score > leader.score ? candidate : leader));
  return best.score > 0 ? best.name : "generic";
}
