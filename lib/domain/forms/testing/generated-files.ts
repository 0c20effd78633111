import fc from "fast-check";
import { parse } from "yaml";
import { configMap, WRAPPERS } from "@/lib/domain/testing/nested-configs";

/** Texts that YAML or JSON would read as something else. */
export const names = fc.oneof(
  fc.constantFrom(
    "plain",
    "a: b # c",
    "true",
    "no",
    "null",
    "*x",
    "&x",
    "1e3",
    "010",
    "1:30",
    "2026-01-01",
    "<<",
    "{{ x }}",
  ),
  fc
    .array(fc.constantFrom(..."\"'\\#:,-{}[]&!|>%@`?=$~é😀 a1"), { maxLength: 5 })
    .map((list) => `${list.join("")}z`.trim()),
);

const BASE = ["api_key: os.environ/SHARED", "api_base: https://shared.example/v1", "rpm: 10"];
const nest = (lines, by = "  ") => lines.map((line) => line && by + line);

/** Each way to write a deployment's settings. `anchors` has those that stand above it, by kind. */
function writeParams(name, style, anchors) {
  const [model, key, rpm] = [`model: openai/${name}`, `os.environ/KEY_${name}`, `rpm: 60 # note-${name}-rpm`];
  const block = (head, ...lines) => [`litellm_params:${head} # note-${name}-params`, ...nest(lines)];
  const define = (kind) => `&${anchors[kind][anchors[kind].push(`${kind}-${name}`) - 1]}`;
  const [params, shared] = [anchors.params.at(-1), anchors.key.at(-1)];
  const styles = {
    flow: () => [`litellm_params: { ${model}, api_key: "${key}", rpm: 5 } # note-${name}-flow`],
    anchor: () => block(` ${define("params")}`, model, `api_key: ${key}`, rpm),
    anchoredMerge: () => block(` ${define("params")}`, `<<: *${params ?? "base"}`, model),
    alias: () => params && [`litellm_params: *${params} # note-${name}-alias`],
    merge: () => block("", `<<: *${params ?? "base"} # note-${name}-merge`, model),
    mergeList: () => params && block("", `<<: [*${params}, *base]`, model, rpm),
    keyAnchor: () => block("", model, `api_key: ${define("key")} ${key} # note-${name}-key`),
    keyAlias: () => shared && block("", model, `api_key: *${shared} # note-${name}-key`),
  };
  return styles[style]?.() ?? block("", rpm, `# note-${name}-inner`, model, `api_key: '${key}'`);
}

const STYLES = [
  "block",
  "flow",
  "anchor",
  "anchor",
  "anchoredMerge",
  "alias",
  "merge",
  "mergeList",
  "keyAnchor",
  "keyAlias",
];

function writeFallbacks(style, last) {
  const lists = {
    block: ["  fallbacks:", "    - m0: # note-fallback-m0", `        - ${last} # note-fallback-m0-last`],
    flow: [`  fallbacks: [{ "m0": ["${last}"] }, { ${last}: [m0] }] # note-router`],
    shared: ["  fallbacks:", `  - m0: &spare [${last}]`, last === "m1" ? "" : "  - m1: *spare"],
    empty: ["  fallbacks: [] # note-router"],
  };
  return lists[style] ? ["router_settings:", "  # note-above-fallbacks", ...lists[style], "  num_retries: 2"] : [];
}

function writeLitellm({ styles, fallbacks, margin, isSpaced, isOn }) {
  const anchors = { params: [], key: [] };
  const models = styles.flatMap((style, index) => [
    ...(isSpaced ? [""] : []),
    `# note-above-${index}`,
    `- model_name: m${index} # note-m${index}-name`,
    ...nest(writeParams(`m${index}`, style, anchors)),
  ]);
  return `# note-top
x-base: &base # note-base
${nest(BASE).join("\n")}
model_list:
${nest(models, margin).join("\n")}
# note-after-models
${writeFallbacks(fallbacks, `m${styles.length - 1}`).join("\n")}
guardrails:
  - guardrail_name: first
    litellm_params: &guard
      guardrail: presidio # note-guard
      mode: pre_call${isOn === null ? "" : `\n      default_on: ${isOn} # note-switch`}
  - { guardrail_name: second, litellm_params: *guard } # note-second
`;
}

function wrap(format, text, wrapper) {
  return { text: wrapper ? wrapper(text) : text, format: wrapper ? "generic" : format };
}

const inStream = (text) => `kind: Service # note-service\n---\n${configMap(text)}# note-end\n`;

export const litellmFiles = fc
  .record({
    styles: fc.array(fc.constantFrom(...STYLES), { minLength: 2, maxLength: 4 }),
    fallbacks: fc.constantFrom("none", "block", "flow", "shared", "empty"),
    margin: fc.constantFrom("", "  ", "    "),
    isSpaced: fc.boolean(),
    isOn: fc.constantFrom(true, false, null),
    isJson: fc.nat(7).map((number) => number === 7),
    wrapper: fc.oneof(fc.constant(undefined), fc.constantFrom(inStream, ...WRAPPERS.map((one) => one.wrap))),
  })
  .map(({ isJson, wrapper, ...shape }) => {
    const yaml = writeLitellm(shape);
    if (isJson)
      return wrap("litellm", `${JSON.stringify(parse(yaml, { merge: true }), null, 2)}\n`, wrapper && configMap);
    const file = wrap("litellm", yaml, wrapper);
    return { ...file, isByLine: !file.text.includes("\\n") };
  });

export const bifrostFiles = fc
  .record({
    counts: fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1, maxLength: 3 }),
    enabled: fc.boolean(),
    indent: fc.constantFrom(0, 2, 4, "\t"),
    wrapper: fc.constantFrom(undefined, inStream, WRAPPERS[1].wrap),
  })
  .map(({ counts, enabled, indent, wrapper }) => {
    const keys = counts.map((length, index) => ({
      name: `k${index}`,
      value: `env.KEY_${index}`,
      models: Array.from({ length }, (_, model) => `m${index}-${model}`),
    }));
    const config = {
      providers: { openai: { keys } },
      governance: { rate_limits: [{ id: "shared", request_max_limit: 10, request_reset_duration: "1m" }] },
      guardrails_config: { guardrail_rules: [{ id: 1, name: "secrets", enabled }] },
    };
    return wrap("bifrost", `${JSON.stringify(config, null, indent)}\n`, wrapper);
  });
