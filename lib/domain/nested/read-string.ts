import { findMarkers } from "@/lib/domain/document/markers";
import { looksLikeJson, parse } from "@/lib/domain/document/parse";
import {
  entryName,
  textAt,
  withValues,
  type Document,
  type Node,
  type Scalar,
  type Syntax,
} from "@/lib/domain/document/tree";
import { forEachScalar } from "@/lib/domain/document/walk";
import { isRefusal, type Problem } from "@/lib/domain/errors";
import { hasMaskCharacters, mask, unmask } from "./mask";

export type Reading = { document: Document; problem?: undefined } | { document?: undefined; problem: Problem };

const FILE_NAME = /\.(?:ya?ml|json)(?:\.\w+)?$|^values$/i;
const PROSE_NAME =
  /prompt|description|message|instruction|comment|notes?$|readme|greeting|example|\.(?:md|txt|sh|py|js)$/i;
const GATEWAY_LINE =
  /^\s*"?(?:model_list|litellm_settings|general_settings|router_settings)"?:|(?:getbifrost\.ai|agentgateway\.dev)\/schema/m;
const IDENTIFIER = /^(?:[a-z_$][\w.$/-]*|[A-Z][A-Z\d_]+)$/;

/** Parses a string that may hold markers and template tags. The result's text is masked, and its values are not. */
export function parseString(text: string, syntax: Syntax): Reading {
  if (hasMaskCharacters(text)) return { problem: { message: "It holds private-use characters." } };
  try {
    const document = parse(mask(text), syntax);
    const values = new Map<Scalar, string>();
    forEachScalar(document, ({ node }) => {
      if (typeof node.value === "string" && hasMaskCharacters(node.value)) values.set(node, unmask(node.value));
    });
    // A marker in an anchor or a tag would be delivered without having been checked.
    const markersSeen = [...values.values()].reduce((count, value) => count + findMarkers(value).length, 0);
    if (markersSeen !== findMarkers(text).length) return { problem: { message: "A marker stands outside any value." } };
    return { document: withValues(document, values) };
  } catch (error) {
    if (isRefusal(error, "invalid_config")) return { problem: error.details?.[0] ?? { message: error.message } };
    throw error;
  }
}

export function mentionsGateway(text: string): boolean {
  return GATEWAY_LINE.test(text);
}

/** Whether a string says, by its field's name or its own lines, that it is meant as a config. */
export function claimsToBeConfig(name: string, text: string): boolean {
  return FILE_NAME.test(name) || (!PROSE_NAME.test(name) && text.includes("\n") && mentionsGateway(text));
}

export function mayBeConfig(name: string, text: string): boolean {
  if (!text.includes(":")) return false;
  return FILE_NAME.test(name) || (!PROSE_NAME.test(name) && (text.includes("\n") || /^\s*(?:\[\s*)?\{\s*"/.test(text)));
}

/** Prose parses as YAML whenever its lines have colons. A config has names for keys, and either nests or has short values. */
export function readsAsConfig(root: Node, text: string): boolean {
  if (root.kind === "scalar") return false;
  if (root.kind === "list") return root.items.length > 0 && root.items.every((item) => readsAsConfig(item, text));
  if (looksLikeJson(text)) return true;
  const isSentence = (value: Node): boolean => (textAt(value) ?? "").split(" ", 4).length > 3;
  const nests = root.entries.some(({ value }) => value.kind === "map");
  return root.entries.every((entry) => IDENTIFIER.test(entryName(entry)) && (nests || !isSentence(entry.value)));
}
