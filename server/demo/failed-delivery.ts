import { subMinutes } from "date-fns";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { reportGateway } from "@/lib/server/delivery/report-gateway";
import { ingest } from "@/lib/server/request-logs/ingest";
import { fromNative } from "@/lib/server/request-logs/prepare/prepare-rows";
import { asGateway } from "./gateways";
import { AGENTS_PROXY } from "./sample-configs";
import type { Stage } from "./stage";

const APP = "agents-proxy";
const GATEWAY = "sample-agents:/etc/litellm/config.yaml";
const CALLERS = ["sample-indexer", "sample-search", "sample-triage"];

async function addEmbeddingCalls(stage: Stage): Promise<void> {
  const ctx = await asGateway(stage, APP, "logs:write");
  const rows = Array.from({ length: 240 }, (_, index) => ({
    request: {
      id: `sample-embedding-${index}`,
      timestamp: subMinutes(ctx.now(), index).toISOString(),
      endpoint: "/v1/embeddings",
      provider: "openai",
      model: "text-embedding-3-small",
      requested_model: "embeddings",
      status_code: 200,
    },
    tokens: { request: 120 },
    metadata: { extra_data: { user_api_key_alias: CALLERS[index % CALLERS.length] } },
  }));
  await ingest(ctx, rows, fromNative);
}

/** A change that no reading of the file could fault, which sync took back; and a request with a finding that would break callers. */
export async function addFailedDelivery(stage: Stage): Promise<void> {
  stage.clock.daysAgo(2);
  await stage.create(APP, "litellm", AGENTS_PROXY, "request");
  const gateway = await asGateway(stage, APP, "config:deliver");
  const holding = { gateway: GATEWAY, version: 1, reload: "ok" } as const;
  await reportGateway(gateway, await stage.app(APP), { ...holding, health: { verified: true } });

  stage.clock.daysAgo(1);
  await addEmbeddingCalls(stage);
  const rename = await stage.request(
    APP,
    "Give this proxy a master key of its own",
    "It shares one with the other proxy today.",
    { from: "LITELLM_MASTER_KEY", to: "AGENTS_MASTER_KEY" },
  );
  await approveRequest(stage.as("approver"), rename);
  stage.clock.tick();
  const reason =
    "LiteLLM takes callers who have no key, although the file names a master key. Check its place in the file, and that its variable is set where LiteLLM runs.";
  const health = { verified: true, trouble: "restored", failed_version: 2, reason } as const;
  await reportGateway(gateway, await stage.app(APP), { ...holding, health });

  await stage.request(
    APP,
    "Drop the embeddings model, and add a fallback",
    "Nobody seems to use embeddings here.",
    { from: / {2}- model_name: embeddings\n(?: {4}.*\n)+/, to: "" },
    { from: "  num_retries: 2\n", to: "  num_retries: 2\n  fallbacks:\n    - planner: [workers]\n" },
  );
}
