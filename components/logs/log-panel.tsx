"use client";

import clsx from "clsx";
import type { ReactNode } from "react";
import { TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { Facts, JsonBlock } from "@/components/ui/facts";
import { Loaded } from "@/components/ui/states";
import { exactTime } from "@/components/ui/time";
import { useRead } from "@/lib/client/queries";
import { sentenceCase } from "@/lib/client/wording";
import { getLog } from "@/lib/contracts/logs";
import { writeJson } from "@/lib/domain/logs/exact-json";
import { asText } from "@/lib/domain/logs/loose";
import { completionMessage, promptMessages, messageText } from "@/lib/domain/logs/messages";
import type { LogRecord } from "@/lib/domain/logs/record";
import { dollars, seconds } from "./figures";

function Conversation({ payload }: LogRecord): ReactNode {
  const messages = [
    ...promptMessages(payload.request_text),
    ...[completionMessage(payload.response_text) ?? []].flat(),
  ];
  if (messages.length === 0) return <p className="text-muted">The gateway sent no messages with this request.</p>;
  return (
    <ol aria-label="Conversation" className="space-y-2">
      {messages.map((message, index) => {
        const role = asText(message.role) ?? "message";
        return (
          <li
            key={index}
            className={clsx(
              "w-fit max-w-[90%] rounded-lg px-3 py-2",
              role === "user" ? "ml-auto bg-accent-soft" : role === "assistant" ? "bg-sunken" : "border",
            )}
          >
            <p className="text-xs font-medium text-muted">{sentenceCase(role)}</p>
            <p className="wrap-anywhere whitespace-pre-wrap">{messageText(message)}</p>
          </li>
        );
      })}
    </ol>
  );
}

function LogDetails({ app, record }: { app: string; record: LogRecord }): ReactNode {
  const { request, tokens, latency_ms: latency, cost_usd: cost, config_version: version, guardrails } = record;
  return (
    <>
      {(request.error_message !== null || guardrails.is_blocked) && (
        <Callout
          tone={guardrails.is_blocked ? "warn" : "bad"}
          title={guardrails.is_blocked ? "Blocked by a guardrail" : (request.error_type ?? "Failed")}
        >
          {request.error_message}
        </Callout>
      )}
      <Facts
        facts={{
          Config: version ? (
            <TextLink href={`/apps/${app}/versions/${version}`}>
              v{version} of {app}
            </TextLink>
          ) : (
            `${app}, before its first version`
          ),
          Call: (
            <code>
              {request.method} {request.endpoint} {request.status_code && `→ ${request.status_code}`}
            </code>
          ),
          Provider: request.provider,
          Tokens: tokens.request !== null && `${tokens.request} in, ${tokens.response ?? 0} out`,
          Latency: latency.total !== null && seconds(latency.total / 1000),
          Cost: cost !== null && dollars(cost),
          User: record.metadata.user_email ?? record.attributes?.customer_identifier,
          Id: <code>{request.id}</code>,
        }}
      />
      {record.payload.hydration_status === "truncated" && (
        <Callout tone="warn" title="The messages were cut">
          They came in a very large batch, so only their start was kept.
        </Callout>
      )}
      <Conversation {...record} />
      <JsonBlock label="The whole record" value={writeJson(record, (value) => JSON.stringify(value, null, 2))} />
    </>
  );
}

export function LogPanel({ entry, onClose }: { entry: string; onClose: () => void }): ReactNode {
  const query = useRead(getLog, { params: { entry } });
  const request = query.data?.record.request;
  return (
    <Dialog
      isPanel
      title={request?.model ?? "Request"}
      description={request && `Entry ${entry}, ${exactTime(request.timestamp)}`}
      onClose={onClose}
    >
      <Loaded query={query}>{(log) => <LogDetails {...log} />}</Loaded>
    </Dialog>
  );
}
