import { remembered } from "@/lib/domain/collections";
import { replaceMarkers } from "@/lib/domain/document/markers";
import { textAt, type Node } from "@/lib/domain/document/tree";

/** Addresses that no gateway connects to. */
export const NOT_CONTACTED =
  /^\$schema$|description|comment|content|prompt(?!_security)|issuer|origin|audience|docs?_?url|help_url|homepage|logo|favicon|^rule$/i;
const HOST_FIELD = /(?:^|_)(?:host|hostname|addr)$|^(?:collector_url|metrics_endpoint|dd_site|hostOverride)$/i;
/** The address that the credentials of the same mapping are sent to. */
export const ADDRESS_FIELD =
  /^(?:api_base|api_endpoint|base_url|custom_host|endpoint|url|host|addr|webhookURL|connection_string|(?:collector|token|auth|push_gateway|analyzer)_url|(?:metrics|token_exchange)_endpoint|index_host)$/;

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;
/** A name without a dot, a cluster's own names, and the ranges that are not routed. */
const PRIVATE = /^[a-z][\w-]*$|\.(?:local|internal|svc)$|^(?:10\.\d+|192\.168|172\.(?:1[6-9]|2\d|3[01]))\.\d+\.\d+$/;

/** Spelling out a vendor's usual address sends nothing anywhere new. */
export const VENDOR_HOSTS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    openai: "api.openai.com",
    anthropic: "api.anthropic.com",
    gemini: "generativelanguage.googleapis.com",
    google: "generativelanguage.googleapis.com",
    cerebras: "api.cerebras.ai",
    deepinfra: "api.deepinfra.com",
    deepseek: "api.deepseek.com",
    fireworks_ai: "api.fireworks.ai",
    groq: "api.groq.com",
    mistral: "api.mistral.ai",
    openrouter: "openrouter.ai",
    perplexity: "api.perplexity.ai",
    together_ai: "api.together.xyz",
    xai: "api.x.ai",
    langfuse: "cloud.langfuse.com",
    langsmith: "api.smith.langchain.com",
  }),
);

export const isLoopback = (host: string): boolean => LOOPBACK.test(host);
export const isPrivate = (host: string): boolean => isLoopback(host) || PRIVATE.test(host);

export type Address = { scheme: string; host: string };

/** The host is what follows the last @, as Python and Go read it. A browser's parser can be made to see another. */
export function addressIn(name: string, node: Node): Address | undefined {
  if (node.kind !== "scalar" || typeof node.value !== "string" || NOT_CONTACTED.test(name)) return undefined;
  const text = replaceMarkers(node.value, () => "sealed")
    .trim()
    .toLowerCase();
  const [, scheme = "", authority] = /^([a-z][a-z\d+]{1,20}):\/\/([^/?#\s]+)\S*$/.exec(text) ?? [];
  const host =
    authority?.slice(authority.lastIndexOf("@") + 1) ??
    (HOST_FIELD.test(name) && /^[a-z\d-]+(?:\.[a-z\d-]+)+(?::\d+)?$/.test(text) && !text.startsWith("env.")
      ? text
      : undefined);
  return host === undefined ? undefined : { scheme, host: host.replace(/:\d*$/, "") };
}

const readHost = remembered((node: Node) => addressIn("host", node)?.host ?? textAt(node));

/** A host that is given by a reference is known only by that. */
export const hostAt = (node: Node | undefined): string | undefined => node && readHost(node);
