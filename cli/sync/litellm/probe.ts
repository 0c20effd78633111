import { LRUCache } from "lru-cache";
import { z, type ZodType } from "zod";
import { PROBE_TIMEOUT_MS, type Observation, type Probe } from "@/cli/sync/health";
import { compareWithFile, type Running } from "./compare";
import { readExpected, type Expected } from "./read-file";

const modelList = z.object({ data: z.array(z.object({ id: z.string() })) });
const modelInfo = z.object({
  data: z.array(z.object({ model_name: z.string(), litellm_params: z.object({ model: z.string() }) })),
});
const guardrailList = z.object({
  guardrails: z.array(
    z.object({ guardrail_name: z.string(), litellm_params: z.object({ default_on: z.boolean().nullish() }).nullish() }),
  ),
});
const activeCallbacks = z.object({ all_litellm_callbacks: z.array(z.string()) });

/** To describe a model of these providers, LiteLLM would call them. */
const ASKS_PROVIDER = /^(?:ollama|ollama_chat|huggingface|lemonade)\//;
const DETAILS_KEPT_MS = 20_000;
const MODELS = "v1/models?return_wildcard_routes=true";
const IS_OPEN =
  "LiteLLM takes callers who have no key, although the file names a master key. Check its place in the file, and that its variable is set where LiteLLM runs.";
const TAKES_REFERENCE = "LiteLLM takes the text of a reference as its master key. Write it as os.environ/NAME.";

type Answer<Data> = { status: number; data?: Data };
type Details = Pick<Running, "deployments" | "guardrails">;

/** Asks one LiteLLM what it runs, through routes that call no provider. It rejects when there is no answer. */
class Inspector {
  /** LiteLLM logs each refused call as a failed request, so each of its processes is sent only one. */
  private readonly closedInstances = new LRUCache<string, true>({ max: 100 });
  /** These cost LiteLLM more than the other answers, and change only with its process or its database. */
  private readonly details = new LRUCache<string, Details>({ max: 100, ttl: DETAILS_KEPT_MS });
  private signal?: AbortSignal;

  constructor(private readonly base: URL) {}

  async observe(expected: Expected): Promise<Observation> {
    this.signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
    const { masterKey: key, namesMasterKey, unfilledKey } = expected;
    const callbacks = (await this.get("active/callbacks", activeCallbacks, key)).data?.all_litellm_callbacks ?? [];
    // Python prints an object with its place in memory, which is another in each process.
    const instance = /\._PROXY_\w+ object at (0x\w+)/.exec(callbacks.toSorted().join())?.[1];
    const failing = (problem: string): Observation => ({ isAnswering: true, isLoaded: true, instance, problem });

    if (namesMasterKey && !this.closedInstances.has(instance ?? "")) {
      if ((await this.get("v1/models", modelList)).status === 200) return failing(IS_OPEN);
      if (unfilledKey && (await this.get("v1/models", modelList, unfilledKey)).status === 200)
        return failing(TAKES_REFERENCE);
      if (instance) this.closedInstances.set(instance, true);
    }
    const { status, data } = await this.get(MODELS, modelList, key);
    if (!data) return { ...failing(whyNoModels(status, key)), isLoaded: status < 404 };
    const models = data.data.map(({ id }) => id);
    const cacheKey = instance && JSON.stringify([instance, models]);
    const details = (cacheKey && this.details.get(cacheKey)) || (await this.readDetails(expected));
    if (cacheKey && !this.details.has(cacheKey)) this.details.set(cacheKey, details);
    return {
      isAnswering: true,
      isLoaded: true,
      instance,
      ...compareWithFile(expected, { models, callbacks, ...details }),
    };
  }

  private async readDetails({ masterKey: key, deployments }: Expected): Promise<Details> {
    const mayAsk = deployments.length > 0 && !deployments.some(({ model = "" }) => ASKS_PROVIDER.test(model));
    const info = mayAsk ? (await this.get("model/info", modelInfo, key)).data : undefined;
    // The first also has the guardrails of the database, and in older releases answers only when there is one.
    const list =
      (await this.get("v2/guardrails/list", guardrailList, key)).data ??
      (await this.get("guardrails/list", guardrailList, key)).data;
    return {
      deployments: info?.data.map(({ model_name: name, litellm_params: { model } }) => ({ name, model })),
      guardrails: (list?.guardrails ?? []).map(({ guardrail_name: name, litellm_params: params }) => ({
        name,
        isAlwaysOn: params?.default_on ?? undefined,
      })),
    };
  }

  private async get<Data>(route: string, schema: ZodType<Data>, key?: string): Promise<Answer<Data>> {
    // Behind a balancer, a connection that is kept would go on reaching a process that is being stopped.
    const headers = { connection: "close", ...(key && { authorization: `Bearer ${key}` }) };
    const response = await fetch(new URL(route, this.base), { headers, redirect: "manual", signal: this.signal });
    const body = await response.text();
    try {
      return { status: response.status, data: response.ok ? schema.parse(JSON.parse(body)) : undefined };
    } catch {
      return { status: response.status };
    }
  }
}

function whyNoModels(status: number, key: string | undefined): string {
  // Without a database, LiteLLM answers a wrong key with 400.
  if (status === 403)
    return "LiteLLM does not let sync list its models. If the file has allowed_routes, add the routes that sync calls.";
  if (![400, 401].includes(status)) return `LiteLLM does not list its models (HTTP ${status}).`;
  return key
    ? "LiteLLM refuses the master key that sync has."
    : "Sync has no master key to ask LiteLLM with. Set the file's variable, or LITELLM_MASTER_KEY, for sync too.";
}

/** Compares a running LiteLLM with its file, which is in `folder`. A broken LiteLLM often reports itself ready. */
export function litellmProbe(url: URL, folder: string | undefined): Probe {
  const inspector = new Inspector(new URL(url.pathname.replace(/(?:\/v1)?\/?$/, "/"), url));
  let last: { text: string; expected: Expected | undefined } | undefined;
  return async (text) => {
    if (last?.text !== text) last = { text, expected: readExpected(text, folder) };
    if (!last.expected) return { isAnswering: false, problem: "The file is not one that LiteLLM can read." };
    return inspector.observe(last.expected).catch(() => ({ isAnswering: false, problem: "LiteLLM does not answer." }));
  };
}
