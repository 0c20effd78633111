export const model = (name, key) => `  - model_name: ${name}
    litellm_params:
      model: openai/${name}
      api_base: https://${name}.example.com/v1
      api_key: ${key}
`;

export const INNER = `model_list:
${model("chat", "sample-key-chat")}      rpm: 10
    model_info:
      description: General chat
${model("spare", "os.environ/SPARE")}guardrails:
  - guardrail_name: pii
    litellm_params: { guardrail: presidio, mode: pre_call, default_on: yes }
general_settings:
  master_key: os.environ/MASTER
`;

const indented = (text, spaces) => text.replace(/^(?=.)/gm, " ".repeat(spaces));

export const configMap = (text) =>
  `apiVersion: v1\nkind: ConfigMap\nmetadata:\n  name: proxy\ndata:\n  config.yaml: |\n${indented(text, 4)}`;

/** The files in which teams keep a gateway's config, each with the path to it. */
export const WRAPPERS = [
  { name: "a ConfigMap", wrap: configMap, path: 'data["config.yaml"]' },
  {
    name: "a ConfigMap as kubectl prints it",
    wrap: (text) => `kind: ConfigMap\ndata:\n  config.yaml: ${JSON.stringify(text)}\n`,
    path: 'data["config.yaml"]',
  },
  { name: "Helm values", wrap: (text) => `replicaCount: 1\nproxy_config:\n${indented(text, 2)}`, path: "proxy_config" },
  {
    name: "an Argo CD application",
    wrap: (text) =>
      `kind: Application\nspec:\n  source:\n    helm:\n      values: |\n        proxy_config:\n${indented(text, 10)}`,
    path: "spec.source.helm.values.proxy_config",
  },
  {
    name: "a string inside a string",
    wrap: (text) => `helm:\n  values: |\n    files:\n      config.yaml: |\n${indented(text, 8)}`,
    path: 'helm.values.files["config.yaml"]',
  },
  {
    name: "a Compose file",
    wrap: (text) => `configs:\n  proxy:\n    content: |\n${indented(text, 6)}`,
    path: "configs.proxy.content",
  },
];
