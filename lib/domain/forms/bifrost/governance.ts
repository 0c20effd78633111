import type { Field } from "@/lib/domain/document/field";
import { providersIn } from "@/lib/domain/findings/bifrost/providers";
import { governed, read } from "@/lib/domain/findings/bifrost/reading";
import { CHANGE_LIMIT, SET_FALLBACK, type ChangeForm, type Sheet } from "@/lib/domain/forms/form";
import {
  COUNT,
  DOLLARS,
  fallbackSheet,
  findMissingPartner,
  rewriteList,
  settingsSheet,
} from "@/lib/domain/forms/sheets";
import { append, set, type Change } from "@/lib/domain/in-place/change";
import { nameItem, nameLimit } from "@/lib/domain/overview/bifrost";
import { listTexts } from "@/lib/domain/overview/overview";
import { listModels, type ServedModel } from "./models";

const PERIOD = {
  hint: "Such as 1m for a minute, 1h, 1d, 1w, or 1M for a month.",
  isNumber: false,
  shape: {
    pattern: /^[1-9]\d{0,5}[smhdwMY]$/,
    message: "Give a number and one of s, m, h, d, w, M and Y, such as 1h.",
  },
};
const BUDGET = [
  { ...DOLLARS, name: "max_limit", label: "Budget in US dollars", isRequired: true },
  { ...PERIOD, name: "reset_duration", label: "Budget period", isRequired: true },
];
const RATE_LIMIT = [
  { ...COUNT, name: "request_max_limit", label: "Requests", needs: "request_reset_duration" },
  { ...PERIOD, name: "request_reset_duration", label: "Period for requests", needs: "request_max_limit" },
  { ...COUNT, name: "token_max_limit", label: "Tokens", needs: "token_reset_duration" },
  { ...PERIOD, name: "token_reset_duration", label: "Period for tokens", needs: "token_max_limit" },
];
const LIMITS = [
  { kind: "budget", noun: "Budget", settings: BUDGET },
  { kind: "rate_limit", noun: "Rate limit", settings: RATE_LIMIT },
] as const;

function findFreeName(items: Field[], field: string, wanted: string): string {
  const taken = new Set(items.map((item) => read(item, field)?.text));
  let name = wanted;
  for (let count = 2; taken.has(name); count += 1) name = `${wanted}-${count}`;
  return name;
}

const toId = (name: string): string => name.toLowerCase().replace(/[^a-z\d]+/g, "-");

function newRateLimitSheet(config: Field, key: Field): Sheet {
  return {
    inputs: RATE_LIMIT,
    plan(answers) {
      const id = findFreeName(governed(config, "rate_limits"), "id", toId(`limit ${nameItem(key)}`));
      const given = RATE_LIMIT.filter(({ name }) => answers[name]);
      const values = Object.fromEntries(
        given.map(({ name, isNumber }) => [name, isNumber ? Number(answers[name]) : answers[name]]),
      );
      const changes = [
        append(config, ["governance", "rate_limits"], { id, ...values }),
        set(key, ["rate_limit_id"], id),
      ];
      return (
        findMissingPartner(RATE_LIMIT, answers) ?? {
          changes: given.length > 0 ? changes : [],
          summary: `Limit the virtual key ${nameItem(key)}`,
        }
      );
    },
  };
}

export const changeLimit: ChangeForm = {
  ...CHANGE_LIMIT,
  whyUnavailable: "This config has no budget, rate limit or virtual key. Add one in the file.",
  listSubjects: (config) => [
    ...LIMITS.flatMap(({ kind, noun, settings }) =>
      governed(config, `${kind}s`).map((holder) => ({
        label: `${noun} ${nameLimit(config, holder, kind)}`,
        open: () =>
          settingsSheet(
            settings.map((one) => ({ ...one, holder, path: [read(holder, one.name)?.name ?? one.name] })),
            `Change the ${noun.toLowerCase()} ${nameItem(holder)}`,
          ),
      })),
    ),
    ...governed(config, "virtual_keys")
      .filter((key) => !read(key, "rate_limit_id")?.text && !read(key, "rate_limit"))
      .map((key) => ({
        label: `Virtual key ${nameItem(key)}, which has no rate limit`,
        open: () => newRateLimitSheet(config, key),
      })),
  ],
};

const writeCondition = ({ provider, model }: ServedModel): string =>
  `provider == ${JSON.stringify(provider)} && model == ${JSON.stringify(model)}`;

/** Bifrost takes fallbacks from the first routing rule that matches, so a new rule comes last and overrides none. */
function addRule(config: Field, served: ServedModel, fallbacks: string[]): Change {
  const rules = governed(config, "routing_rules");
  return append(config, ["governance", "routing_rules"], {
    id: findFreeName(rules, "id", toId(`fallbacks ${served.name}`)),
    name: findFreeName(rules, "name", served.name),
    enabled: true,
    cel_expression: writeCondition(served),
    targets: [{ provider: served.provider, model: served.model, weight: 1 }],
    fallbacks,
    scope: "global",
    priority: Math.max(-1, ...rules.map((rule) => Number(read(rule, "priority")?.text) || 0)) + 1,
  });
}

function ruleSheet(config: Field, name: string, list: Field | undefined, create: (wanted: string[]) => Change): Sheet {
  const had =
    list?.items.map(
      (item) =>
        item.text ??
        listTexts(read(item, "provider"))
          .concat(listTexts(read(item, "model")))
          .join("/"),
    ) ?? [];
  const providers = providersIn(config).map((provider) => provider.name?.replace(/\W/g, "\\$&"));
  const look = {
    suggestions: listModels(config)
      .map((model) => model.name)
      .filter((one) => one !== name),
    shape: {
      pattern: new RegExp(`^(?:${providers.join("|") || "[^/]+"})/.`),
      message: "Write it as provider/model, with one of this config's providers.",
    },
  };
  return fallbackSheet(name, had, look, (wanted) => (list ? rewriteList(list, had, wanted) : [create(wanted)]));
}

export const setFallback: ChangeForm = {
  ...SET_FALLBACK,
  whyUnavailable: "This config names no model and has no routing rule.",
  listSubjects(config) {
    const [rules, models] = [governed(config, "routing_rules"), listModels(config)];
    const byCondition = new Map(rules.map((rule) => [read(rule, "cel_expression")?.text, rule]));
    const openRule = (rule: Field, name: string): Sheet =>
      ruleSheet(config, name, read(rule, "fallbacks"), (wanted) => set(rule, ["fallbacks"], wanted));
    const openModel = (served: ServedModel): Sheet => {
      const rule = byCondition.get(writeCondition(served));
      if (rule) return openRule(rule, served.name);
      const sheet = ruleSheet(config, served.name, undefined, (wanted) => addRule(config, served, wanted));
      return {
        ...sheet,
        notes: [
          "This adds a routing rule for the model. A call that an earlier rule matches keeps that rule's fallbacks.",
        ],
      };
    };
    const conditions = new Set(models.map(writeCondition));
    return [
      ...models.map((served) => ({ label: served.name, model: served.name, open: () => openModel(served) })),
      ...rules
        .filter((rule) => !conditions.has(read(rule, "cel_expression")?.text ?? ""))
        .map((rule) => ({
          label: `The target of the routing rule ${nameItem(rule)}`,
          open: () => openRule(rule, nameItem(rule)),
        })),
    ];
  },
};
