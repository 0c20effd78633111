import { writeJson } from "./exact-json";
import { fieldValues } from "./fields";
import type { Fields } from "./loose";
import { completionMessage, promptMessages } from "./messages";
import { hasFailed, type LogRecord } from "./record";

const CONVERSATIONS = ["chat", "completion", "text", "response"];

const serialised = (value: unknown): string => (value === null ? "" : writeJson(value));

/** A record as the list API shows it. */
export function listItem(record: LogRecord, names: { app: string | undefined; tenant: string }): Fields {
  const { request, payload, metadata, attributes = {} } = record;
  const values = fieldValues(record);
  const isConversation = CONVERSATIONS.includes(String(values.log_type));
  const completion = isConversation ? completionMessage(payload.response_text) : null;
  return {
    id: request.id,
    ...values,
    organization_key__name: names.app,
    organization: names.tenant,
    user: metadata.user_email,
    customer_email: metadata.user_email ?? "",
    is_example: false,
    is_test: record.environment === "test",
    timestamp: request.timestamp,
    input: serialised(payload.request_text),
    output: serialised(payload.response_text),
    prompt_messages: isConversation ? promptMessages(payload.request_text) : null,
    completion_message: completion,
    routing_time: (record.latency_ms.quilr_processing ?? 0) / 1000,
    foundation_model: attributes.foundation_model ?? request.model,
    tool_choice: attributes.tool_choice ?? null,
    tools: attributes.tools ?? null,
    tool_calls: attributes.tool_calls ?? completion?.tool_calls ?? null,
    metadata: metadata.extra_data,
    failed: hasFailed(record),
    used_custom_credential: attributes.used_custom_credential ?? false,
  };
}
