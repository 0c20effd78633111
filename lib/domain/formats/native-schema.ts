import ipaddr from "ipaddr.js";
import { z, type ZodType } from "zod";
import { trackRepeats } from "@/lib/domain/collections";
import { replaceMarkers } from "@/lib/domain/document/markers";
import {
  DATA_ACTIONS,
  DATA_CATEGORIES,
  GUARDRAIL_SCOPES,
  PROVIDER_TYPES,
  ROUTING_STRATEGIES,
  THREAT_ACTIONS,
  THREAT_CATEGORIES,
} from "./native-vocabulary";

function isWebAddress(text: string): boolean {
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(replaceMarkers(text, () => "sealed"));
}

function isAddressOrRange(text: string): boolean {
  if (text.includes(":")) return ipaddr.IPv6.isValid(text) || ipaddr.IPv6.isValidCIDR(text);
  return ipaddr.IPv4.isValidFourPartDecimal(text) || ipaddr.IPv4.isValidCIDRFourPartDecimal(text);
}

function fields<Shape extends Record<string, ZodType>>(
  shape: Shape,
): z.ZodObject<{ [Name in keyof Shape]: z.ZodOptional<Shape[Name]> }, z.core.$strict> {
  return z.strictObject(shape).partial();
}

const name = z.string().min(1).max(200);
const webAddress = z.string().refine(isWebAddress, "Expected an http or https address.");
const count = z.int().positive();
const switches = { enabled: z.boolean(), scope: z.enum(GUARDRAIL_SCOPES) };
const dataGuardrail = fields({ ...switches, action: z.enum(DATA_ACTIONS) });
const threatGuardrail = fields({ ...switches, action: z.enum(THREAT_ACTIONS) });

const provider = fields({
  models: z.array(name),
  api_key: z.string(),
  base_url: webAddress,
  azure_api_version: z.string(),
  aws_region: z.string(),
  aws_access_key: z.string(),
  aws_secret_key: z.string(),
  aws_session_token: z.string(),
  gcp_project_id: z.string(),
  gcp_region: z.string(),
  service_account_json: z.union([z.string(), z.record(z.string(), z.string())], "Expected the key file's JSON."),
}).extend({ label: name, type: z.enum(PROVIDER_TYPES) });

const routingGroup = z.strictObject({
  name,
  strategy: z.enum(ROUTING_STRATEGIES),
  targets: z
    .array(z.strictObject({ provider: name, model: name, weight: z.number().min(0).max(100).optional() }))
    .min(1),
});

const sections = fields({
  description: z.string(),
  tags: z.array(name),
  providers: z.array(provider),
  routing: fields({ groups: z.array(routingGroup) }),
  security_guardrails: fields({
    default_action: z.enum(DATA_ACTIONS),
    categories: fields<Record<string, ZodType>>({
      ...Object.fromEntries(DATA_CATEGORIES.map((category) => [category, dataGuardrail])),
      ...Object.fromEntries(THREAT_CATEGORIES.map((category) => [category, threatGuardrail])),
    }),
  }),
  custom_categories: z.array(dataGuardrail.extend({ definition: name })),
  limits: fields({ requests_per_minute: count, max_tokens_per_request: count, timeout_seconds: z.number().positive() }),
  api_key_settings: fields({
    allowed_ips: z.array(z.string().refine(isAddressOrRange, "Expected an IP address or a CIDR range.")),
    allowed_email_domains: z.array(z.string().regex(z.regexes.hostname, "Expected a domain name, without an @.")),
    require_identity: z.boolean(),
  }),
  jwt_auth: fields({
    enabled: z.boolean(),
    issuers: z.array(z.string().min(1)),
    client_ids: z.array(name),
    jwks_url: webAddress,
    public_key_pem: z.string(),
    signing_key: z.string(),
  }),
  prompt_store: z.array(z.strictObject({ id: name, content: z.string() })),
});

export type NativeConfig = z.infer<typeof sections>;
type Report = (path: PropertyKey[], message: string) => void;

function checkUnique<Item>(items: Item[] = [], list: string[], field: keyof Item & string, report: Report): void {
  const isRepeat = trackRepeats();
  items.forEach((item, index) => {
    if (isRepeat(item[field])) report([...list, index, field], `An earlier item has the same ${field}.`);
  });
}

function checkRouting({ providers = [], routing }: NativeConfig, report: Report): void {
  const modelsByProvider = new Map(providers.map(({ label, models }) => [label, new Set(models)]));
  routing?.groups?.forEach(({ strategy, targets }, groupIndex) => {
    const path = ["routing", "groups", groupIndex, "targets"];
    targets.forEach((target, index) => {
      const models = modelsByProvider.get(target.provider);
      if (!models) report([...path, index, "provider"], "No provider has this label.");
      else if (!models.has(target.model)) report([...path, index, "model"], "The provider does not list this model.");
    });
    const total = targets.reduce((sum, { weight = 0 }) => sum + weight, 0);
    if (strategy === "weighted" && Math.abs(total - 100) > 1e-9) report(path, "The weights must total 100.");
  });
}

export const nativeSchema = sections.superRefine((config, context) => {
  const report: Report = (path, message) => context.addIssue({ code: "custom", path, message });
  checkUnique(config.providers, ["providers"], "label", report);
  checkUnique(config.routing?.groups, ["routing", "groups"], "name", report);
  checkUnique(config.custom_categories, ["custom_categories"], "definition", report);
  checkUnique(config.prompt_store, ["prompt_store"], "id", report);
  checkRouting(config, report);
});
