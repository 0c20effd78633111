import { addDays, startOfHour } from "date-fns";
import { expressionFor, TEMPLATES, type TemplateValues } from "@/lib/domain/policies/templates";
import { updateApp } from "@/lib/server/apps/update-app";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { putPolicy } from "@/lib/server/policies/change-policies";
import type { Stage } from "./stage";

const [STAGING, PRODUCTION] = ["checkout-staging", "checkout"];

const checkoutConfig = (environment: string, rpm: number): string => `# Sample LiteLLM proxy of the checkout assistant.
model_list:
  - model_name: assistant
    litellm_params:
      model: azure/gpt-4.1
      api_base: https://${environment}.llm.example.com
      api_key: sample-key-${environment}-1
      api_version: "2025-04-01-preview"
      rpm: ${rpm}

router_settings:
  num_retries: 2
  timeout: 30

general_settings:
  master_key: os.environ/LITELLM_MASTER_KEY
`;

async function addPolicy(stage: Stage, id: string, values: Record<string, string> & TemplateValues): Promise<void> {
  const template = TEMPLATES[id];
  if (!template) throw new Error(`There is no template ${id}`);
  const { name, effect, message } = template;
  await putPolicy(stage.as("admin"), name, {
    when: expressionFor(template, values),
    effect,
    message,
    template: { id, values },
  });
}

/** Three policies, a staging app that is ahead of production, a request that approved itself, and a scheduled one. */
export async function addTeamRules(stage: Stage): Promise<void> {
  stage.clock.daysAgo(0.5);
  await stage.create(STAGING, "litellm", checkoutConfig("staging", 60), "request");
  await stage.create(PRODUCTION, "litellm", checkoutConfig("production", 600), "request");
  await updateApp(stage.as("admin"), await stage.app(STAGING), { environment: "staging", promotes_to: PRODUCTION });
  await updateApp(stage.as("admin"), await stage.app(PRODUCTION), { environment: "production" });
  await addPolicy(stage, "no_key_to_new_host", {});
  await addPolicy(stage, "second_person", { environment: "production" });
  await addPolicy(stage, "small_increases", { environment: "staging", kind: "requests", ceiling: "300" });

  await stage.save("admin", STAGING, "Wait longer for large baskets", { from: "timeout: 30", to: "timeout: 45" });
  await stage.request(STAGING, "Allow a load test", "The test needs twice the usual rate.", {
    from: "rpm: 60",
    to: "rpm: 120",
  });
  const start = startOfHour(addDays(stage.clock.now(), 3));
  const sale = { title: "Double our limit for the sale", description: "The sale lasts two days.", follow_live: true };
  const times = { apply_at: start, revert_at: addDays(start, 2) };
  const id = await stage.requestForLater(PRODUCTION, { ...sale, ...times }, { from: "rpm: 600", to: "rpm: 1200" });
  await approveRequest(stage.as("approver"), id);
}
