import { isRefusal, type ErrorCode } from "@/lib/domain/errors";
import { putGroup } from "@/lib/server/access/groups/put-group";
import { deleteCategory } from "@/lib/server/apps/categories/delete-category";
import { putCategory } from "@/lib/server/apps/categories/put-category";
import { updateApp } from "@/lib/server/apps/update-app";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { commentOnRequest, requestChanges } from "@/lib/server/change-requests/comment-on-request";
import { rejectRequest, withdrawRequest } from "@/lib/server/change-requests/decline-request";
import { readRequest } from "@/lib/server/change-requests/read-request";
import { setVersionStatus } from "@/lib/server/configs/set-version-status";
import { addFailedDelivery } from "./failed-delivery";
import { addGateways } from "./gateways";
import * as samples from "./sample-configs";
import { SAMPLE_GROUP, type Edit, type Stage } from "./stage";
import { addTeamRules } from "./team-rules";
import { addTraffic } from "./traffic";

export const STORY_DAYS = 28;

const SUPPORT = "support-assistant";
const PROXY = "shared-proxy";
const SEARCH = "product-search";
const REVIEW = "code-review";
const TRANSLATION = "translation";

/** Adds a section to a native config, whose canonical form then puts it in its place. */
const addSection = (section: object): Edit => ({ from: /^\{/, to: `${JSON.stringify(section).slice(0, -1)},` });

async function ignoreRefusal(code: ErrorCode, approval: Promise<unknown>): Promise<void> {
  await approval.catch((error: unknown) => {
    if (!isRefusal(error, code)) throw error;
  });
}

async function firstWeek(stage: Stage): Promise<void> {
  await putCategory(stage.as("admin"), "project-names", {
    name: "Project names",
    patterns: ["\\bProject [A-Z][a-z]+\\b"],
  });
  await putCategory(stage.as("admin"), "ticket-numbers", {
    name: "Ticket numbers",
    patterns: ["\\bTICKET-\\d{4,6}\\b"],
  });
  await putGroup(stage.as("admin"), SAMPLE_GROUP, { emails: [], domains: ["sample.example"], idp_groups: [] });
  await stage.create(SUPPORT, "native", samples.SUPPORT_ASSISTANT, "request");
  await stage.create(PROXY, "litellm", samples.LITELLM_PROXY, "request");
  stage.clock.daysAgo(26);
  await stage.create(SEARCH, "bifrost", samples.BIFROST_GATEWAY, "request");
  await stage.save("admin", SUPPORT, "Tag as customer-facing", {
    from: '"support"',
    to: '"support", "customer-facing"',
  });
  stage.clock.daysAgo(25);
  await stage.create("agent-tools", "agentgateway", samples.AGENTGATEWAY_TOOLS, "view");
  await stage.create(REVIEW, "portkey", samples.PORTKEY_ROUTER, "view");
  await stage.create(TRANSLATION, "generic", samples.KUBERNETES_ROUTE);
  stage.clock.daysAgo(22);
  const prompt = {
    id: "greeting",
    content: "You help customers of {{company}}. Be brief, and link to the help article.",
  };
  const greeting = await stage.request(
    SUPPORT,
    "Add the greeting prompt",
    "It is pasted into three services today.",
    addSection({ prompt_store: [prompt] }),
  );
  await approveRequest(stage.as("approver"), greeting, "Good to have it in one place.");
}

async function middleWeeks(stage: Stage): Promise<void> {
  stage.clock.daysAgo(20);
  const selection = { definition: "project-names", enabled: true, action: "block", scope: "request" };
  await stage.save(
    "approver",
    SUPPORT,
    "Keep project names out of prompts",
    addSection({ custom_categories: [selection] }),
  );
  stage.clock.daysAgo(19);
  await stage.save("admin", PROXY, "Rotate the west key", {
    from: /(west\.llm.*\n +api_key: ).*/,
    to: "$1sample-key-west-2",
  });
  await stage.save("admin", TRANSLATION, "Allow for long documents", { from: "30s", to: "90s" });
  stage.clock.daysAgo(17);
  const noMasking = await stage.request(PROXY, "Turn off PII masking", "It adds about 200 ms to each call.", {
    from: "default_on: true",
    to: "default_on: false",
  });
  await rejectRequest(
    stage.as("approver"),
    noMasking,
    "Masking has to stay on for customer data. Try running it during the call instead.",
  );
  stage.clock.daysAgo(15);
  const budget = await stage.request(SEARCH, "Raise the monthly budget", "Search traffic has doubled.", {
    from: "1500",
    to: "3000",
  });
  await approveRequest(stage.as("approver"), budget);
  stage.clock.daysAgo(13);
  const jwt = { enabled: true, issuers: ["https://id.example.com"], jwks_url: "https://id.example.com/jwks" };
  await stage.save("admin", SUPPORT, "Accept tokens from the identity provider", addSection({ jwt_auth: jwt }));
  await stage.save("approver", REVIEW, "Retry once more", { from: '"attempts": 2', to: '"attempts": 3' });
  stage.clock.daysAgo(12);
  const retries = await stage.request(PROXY, "Retry three times", "The north region drops calls at peak.", {
    from: "num_retries: 2",
    to: "num_retries: 3",
  });
  await stage.save("admin", PROXY, "Route by latency", { from: "simple-shuffle", to: "latency-based-routing" });
  stage.clock.daysAgo(11);
  await ignoreRefusal("stale", approveRequest(stage.as("approver"), retries));
  stage.clock.daysAgo(8);
  await stage.save(
    "admin",
    SUPPORT,
    "Loosen guardrails for a load test",
    { from: '"action": "redact"', to: '"action": "monitor"' },
    { from: "600", to: "6000" },
  );
  const loosened = await stage.app(SUPPORT);
  await stage.rollBackOne("approver", SUPPORT, "PII was reaching the provider");
  await setVersionStatus(stage.as("admin"), loosened, String(loosened.liveVersion), "inactive");
}

async function reviewInOneThread(stage: Stage): Promise<void> {
  const first = await stage.request(
    PROXY,
    "Add a reasoning model and more capacity in the north",
    "The planning agent needs a stronger model. The north deployment has a new quota, which came with a new key: https://tickets.example.com/OPS-214",
    { from: "  - model_name: embeddings", to: `${samples.LITELLM_REASONING_MODEL}  - model_name: embeddings` },
    { from: /(north\.llm.*\n +api_key: ).*/, to: "$1sample-key-north-2" },
    { from: "rpm: 450", to: "rpm: 1800" },
  );
  const { diff } = await readRequest(stage.as("approver"), first);
  const path = diff.changes.find((change) => change.path.endsWith(".rpm"))?.path;
  await commentOnRequest(stage.as("approver"), first, { path, text: "The ticket grants 900 a minute." });
  await requestChanges(stage.as("approver"), first, "The model is fine. Please keep the limit within the quota.");
  const second = await stage.amend(first, { from: "rpm: 1800", to: "rpm: 900" });
  await commentOnRequest(stage.as("member"), second, {
    path,
    text: "I had read the two regions' total. It is 900 now.",
  });
}

async function lastWeek(stage: Stage): Promise<void> {
  stage.clock.daysAgo(6);
  const tickets = await stage.request(SUPPORT, "Redact ticket numbers", "They identify customers.", {
    from: '"custom_categories": [',
    to: '"custom_categories": [{"definition": "ticket-numbers", "enabled": true, "action": "redact"},',
  });
  await deleteCategory(stage.as("admin"), "ticket-numbers");
  await ignoreRefusal("apply_failed", approveRequest(stage.as("approver"), tickets));
  stage.clock.daysAgo(5);
  const timeout = await stage.request(SEARCH, "Shorten the timeout", "Slow answers are of no use in search.", {
    from: 'seconds": 30',
    to: 'seconds": 5',
  });
  await withdrawRequest(stage.as("member"), timeout);
  await updateApp(stage.as("admin"), await stage.app(TRANSLATION), { status: "inactive" });
  stage.clock.daysAgo(3);
  await stage.request(
    SEARCH,
    "Send more traffic to the spare key",
    "The primary key nears its quota.",
    { from: "0.8", to: "0.5" },
    { from: "0.2", to: "0.5" },
  );
  await stage.save("admin", SEARCH, "Retry less, to protect the quota", {
    from: '"max_retries": 2',
    to: '"max_retries": 1',
  });
  stage.clock.daysAgo(1);
  await addGateways(stage, PROXY);
  await reviewInOneThread(stage);
  const longer = await stage.request(SUPPORT, "Allow longer conversations", "Long tickets are being cut off.", {
    from: "8000",
    to: "64000",
  });
  await requestChanges(stage.as("approver"), longer, "That is eight times the cost of a long ticket. Would 16,000 do?");
}

export async function tellStory(stage: Stage): Promise<void> {
  await firstWeek(stage);
  await middleWeeks(stage);
  await lastWeek(stage);
  await addFailedDelivery(stage);
  await addTraffic(stage, SEARCH);
  await addTeamRules(stage);
}
