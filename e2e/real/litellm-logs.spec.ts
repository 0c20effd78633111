import { expect, MASTER_KEY, test } from "./support/litellm";

const config = (gatebook, provider) => `general_settings: { master_key: ${MASTER_KEY} }
litellm_settings: { callbacks: [gatebook] }
callback_settings:
  gatebook:
    callback_type: generic_api
    endpoint: ${gatebook}/api/v1/logs/litellm
    headers: { Authorization: os.environ/GATEBOOK_AUTHORIZATION }
router_settings: { num_retries: 0, fallbacks: [{ flaky: [chat] }] }
guardrails:
  - guardrail_name: words
    litellm_params:
      guardrail: litellm_content_filter
      mode: pre_call
      default_on: true
      blocked_words: [{ keyword: forbidden, action: BLOCK }]
model_list:
  - { model_name: chat, litellm_params: { model: openai/gpt-4o, api_base: "${provider}/v1", api_key: sample } }
  - { model_name: flaky, litellm_params: { model: openai/gpt-4o, api_base: "${provider}/down/v1", api_key: sample } }
`;

test("a keyless call, a fallback and a block are stored as they were answered, and each call counts once", async ({
  admin,
  provider,
  litellm,
  run,
}) => {
  await admin.addApp(config(admin.url, provider.url));
  const key = await admin.key(["logs:write", "logs:read"], "chat");
  await litellm.startSync({ GATEBOOK_AUTHORIZATION: `Bearer ${key.token}` });
  expect([await litellm.ask("chat", ""), await litellm.ask("flaky")]).toEqual([401, 200]);
  const blocked = await fetch(`${litellm.url}/v1/chat/completions`, {
    method: "POST",
    headers: { "content-type": "application/json", authorization: `Bearer ${MASTER_KEY}`, "x-auth-token": "hidden" },
    body: JSON.stringify({ model: "chat", messages: [{ role: "user", content: "forbidden" }] }),
  });
  expect(blocked.status).toBe(403);

  const rows = async (query) => (await key.get(`/api/request-logs/list/?sort_by=id&${query}`)).results;
  await expect
    .poll(() => rows("log_type=chat"))
    .toMatchObject([
      { status_code: 401, blocked: false },
      { status_code: 500, blocked: false },
      { status_code: 200, total_request_tokens: 6 },
      { status_code: 403, blocked: true },
    ]);
  expect(await rows("log_type=other")).toMatchObject([{ status_code: 401 }]);
  expect(JSON.stringify(await rows(""))).not.toContain("hidden");
  const { metrics } = await admin.get("/apps/chat/versions/1/impact");
  expect(metrics[0]).toMatchObject({ name: "errors", after: { sample: 3, value: expect.closeTo(1 / 3) } });
  expect((await run(admin, "verify")).code).toBe(0);
});
