import fc from "fast-check";
import { expect, test } from "vitest";
import { fuzzed, PATIENT } from "@/lib/domain/testing/fuzz";
import { dataIn, fill } from "./testing/fill";
import { bifrostFiles, litellmFiles, names } from "./testing/generated-files";

const commentsIn = (text) => text.match(/# note-[\w-]+/g) ?? [];
const pick = (items, index) => items[index % items.length];
const index = fc.nat(11);

function withField(holder, name, value) {
  if (value === "") delete holder[name];
  else holder[name] = Number(value);
}

// Each case changes plain data by hand to what its form should lead to, and returns the form's subject and answers.
const LITELLM = {
  "add-model"({ model_list }, { one, text }) {
    const { model_name, litellm_params } = pick(model_list, one);
    const { api_key, api_base } = litellm_params;
    model_list.push({ model_name: text, litellm_params: { model: "openai/new", api_key, api_base } });
    return { about: model_name, answers: { name: text, model: "new" }, onlyAdds: true };
  },
  "remove-model"(data, { one }) {
    const { model_name } = pick(data.model_list, one);
    data.model_list = data.model_list.filter((model) => model.model_name !== model_name);
    if (data.router_settings)
      data.router_settings.fallbacks = data.router_settings.fallbacks
        .flatMap((item) => Object.entries(item))
        .map(([source, targets]) => [source, targets.filter((target) => target !== model_name)])
        .filter(([source, targets]) => source !== model_name && targets.length > 0)
        .map(([source, targets]) => ({ [source]: targets }));
    return {
      about: model_name,
      mayLose: new RegExp(`note-(${model_name}|above-${model_name.slice(1)}|fallback)`),
      mustLose: `# note-above-${model_name.slice(1)}`,
    };
  },
  limit({ model_list }, { one, other }) {
    const { model_name, litellm_params } = pick(model_list, one);
    const answers = { rpm: pick(["", "7"], other), tpm: "9000" };
    for (const [name, value] of Object.entries(answers)) withField(litellm_params, name, value);
    return {
      about: model_name,
      answers,
      mayBeNull: answers.rpm ? undefined : litellm_params,
      mayLose: answers.rpm ? undefined : new RegExp(`note-${model_name}-(rpm|merge)`),
    };
  },
  fallback(data, { one, other }) {
    const all = data.model_list.map(({ model_name }) => model_name);
    const source = pick(all, one);
    const others = all.filter((name) => name !== source);
    const wanted = pick([others.slice(-1), others.toReversed().slice(0, 3), []], other);
    const list = (data.router_settings ??= { fallbacks: [] }).fallbacks;
    const at = list.findIndex((item) => source in item);
    fc.pre(JSON.stringify(list[at]?.[source] ?? []) !== JSON.stringify(wanted));
    list.splice(at === -1 ? list.length : at, 1, ...(wanted.length > 0 ? [{ [source]: wanted }] : []));
    const answers = Object.fromEntries([0, 1, 2, 3].map((place) => [`fallback${place}`, wanted[place] ?? ""]));
    return { about: source, answers, mayLose: new RegExp(`note-fallback-${source}`) };
  },
  guardrail({ guardrails }, { one }) {
    const { guardrail_name, litellm_params } = pick(guardrails, one);
    litellm_params.default_on = !litellm_params.default_on;
    return { about: guardrail_name };
  },
  key({ model_list }, { one, text }) {
    const { model_name, litellm_params } = pick(model_list, one);
    litellm_params.api_key = text;
    return { about: model_name, answers: { key0: text } };
  },
};

const BIFROST = {
  "add-model"({ providers }, { one, text }) {
    const key = pick(providers.openai.keys, one);
    key.models.push(text);
    return { about: `openai, key ${key.name}`, answers: { name: text } };
  },
  "remove-model"({ providers }, { one, other }) {
    const key = pick(providers.openai.keys, one);
    const model = pick(key.models, other);
    if (key.models.length === 1) key.blacklisted_models = [model];
    else key.models = key.models.filter((name) => name !== model);
    return { about: `openai/${model}` };
  },
  limit({ governance }, { other }) {
    const [limit] = governance.rate_limits;
    const answers = { token_max_limit: "500", token_reset_duration: "1h" };
    Object.assign(limit, { token_max_limit: 500, token_reset_duration: "1h" });
    for (const name of other % 2 ? ["request_max_limit", "request_reset_duration"] : []) {
      answers[name] = "";
      delete limit[name];
    }
    return { about: "Rate limit shared", answers };
  },
  fallback({ providers, governance }, { one, text }) {
    const [model] = pick(providers.openai.keys, one).models;
    governance.routing_rules = [
      {
        id: `fallbacks-openai-${model}`,
        name: `openai/${model}`,
        enabled: true,
        cel_expression: `provider == "openai" && model == "${model}"`,
        targets: [{ provider: "openai", model, weight: 1 }],
        fallbacks: [`openai/${text}`],
        scope: "global",
        priority: 0,
      },
    ];
    return { about: `openai/${model}`, answers: { fallback0: `openai/${text}` } };
  },
  guardrail({ guardrails_config }) {
    const [rule] = guardrails_config.guardrail_rules;
    rule.enabled = !rule.enabled;
    return { about: rule.name };
  },
  key({ providers }, { one, text }) {
    const key = pick(providers.openai.keys, one);
    key.value = text;
    return { about: `openai, key ${key.name}`, answers: { key0: text } };
  },
};

const CASES = [
  ...Object.entries(LITELLM).map(([form, change]) => ({ gateway: "LiteLLM", files: litellmFiles, form, change })),
  ...Object.entries(BIFROST).map(([form, change]) => ({ gateway: "Bifrost", files: bifrostFiles, form, change })),
];

test.for(CASES)(
  "in $gateway, the form $form changes the data that it names and nothing else",
  PATIENT,
  ({ gateway, files, form, change }) => {
    const choices = fc.record({ one: index, other: index, text: names });
    const property = fc.property(files, choices, ({ text, format, isByLine }, chosen) => {
      const { file, config } = dataIn(text, format);
      const { about, answers, mayLose, mustLose, mayBeNull, onlyAdds } = change(config, chosen);
      const result = fill(text, format, form, about, answers);
      expect(result.objection).toBeUndefined();
      if (mayBeNull && result.text.includes("rpm: null")) mayBeNull.rpm = null;
      expect(dataIn(result.text, format).file).toEqual(file);
      const kept = commentsIn(result.text);
      expect(commentsIn(text).filter((comment) => !kept.includes(comment) && !mayLose?.test(comment))).toEqual([]);
      expect(kept).not.toContain(mustLose);
      if (onlyAdds && isByLine) {
        const missing = text.split("\n");
        for (const line of result.text.split("\n")) if (line === missing[0]) missing.shift();
        expect(missing).toEqual([]);
      }
    });
    fc.assert(property, fuzzed(gateway === "LiteLLM" ? 50 : 20));
  },
);
