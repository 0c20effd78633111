"use client";

import { Check, Clock, Plus, Send, Webhook, X } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, Tokens } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { ConfirmButton } from "@/components/ui/confirm-button";
import { DialogButton } from "@/components/ui/dialog-button";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { exactTime, Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { useList, useWrite } from "@/lib/client/queries";
import { plural, sentenceCase } from "@/lib/client/wording";
import { deleteWebhook, listDispatches, listWebhooks, sendTest } from "@/lib/contracts/notifications";
import { WebhookDialog } from "./webhook-dialog";

const LOOKS = {
  pending: { tone: "warn", icon: Clock },
  delivered: { tone: "good", icon: Check },
  failed: { tone: "bad", icon: X },
} as const;
/** Someone who has pressed a test button is watching. */
const LOG_REFRESH_MS = 2000;

function TestButton({ label, webhookId }: { label: string; webhookId?: string }): ReactNode {
  const test = useWrite(sendTest, () => toast("Sent. The delivery log shows how it went."));
  const send = (): void =>
    test.mutate({ body: { webhook_id: webhookId } }, { onError: ({ message }) => toast(message) });
  return (
    <Button size="small" isBusy={test.isPending} onClick={send}>
      <Send /> {label}
    </Button>
  );
}

function DeliveryLog(): ReactNode {
  const list = useList(listDispatches, {}, { refetchInterval: LOG_REFRESH_MS });
  return (
    <ListCard
      title="Delivery log"
      description="Emails and webhook calls of the last 30 days."
      list={list}
      label="Delivery log"
      empty={<EmptyState icon={Send} title="Nothing has been sent yet" />}
    >
      {({ id, recipient, text, status, attempts, result, due_at: due, created_at: time }) => (
        <Row
          key={id}
          title={text}
          badges={<Badge {...LOOKS[status]}>{sentenceCase(status)}</Badge>}
          detail={
            <>
              To {recipient} <Time iso={time} />
              {result && ` · ${result}`}
              {attempts > 1 && ` · ${plural(attempts, "attempt")}`}
              {result && due && ` · again on ${exactTime(due)}`}
            </>
          }
        />
      )}
    </ListCard>
  );
}

export function NotificationsPage(): ReactNode {
  const list = useList(listWebhooks, {});
  const sendsEmail = list.query.data?.pages[0]?.sends_email;
  const empty = (
    <EmptyState icon={Webhook} title="No webhooks yet">
      Add one to tell a Slack channel, or a service of your own, about requests, rollbacks, drift and failures.
    </EmptyState>
  );
  return (
    <>
      <ListCard
        title="Webhooks"
        actions={
          <DialogButton variant="primary" dialog={(close) => <WebhookDialog onClose={close} />}>
            <Plus /> New webhook
          </DialogButton>
        }
        list={list}
        label="Webhooks"
        empty={empty}
      >
        {({ id, name, kind, host, topics, disabled }) => (
          <Row
            key={id}
            title={name}
            badges={
              <>
                <Badge>{sentenceCase(kind)}</Badge>
                {disabled && <Badge tone="bad">Switched off</Badge>}
              </>
            }
            detail={
              <>
                {host} <Tokens names={topics} />
                {disabled && <p>Its receiver answered 410 Gone. A test that succeeds switches it on again.</p>}
              </>
            }
            trail={
              <>
                <TestButton label="Send a test" webhookId={id} />
                <ConfirmButton
                  verb="Remove"
                  subject={name}
                  consequence="It gets no more messages, including those that wait for a retry."
                  endpoint={deleteWebhook}
                  input={{ params: { id } }}
                />
              </>
            }
          />
        )}
      </ListCard>
      {sendsEmail !== undefined && (
        <Card
          title="Email"
          description={
            sendsEmail
              ? "People get their notifications by email too, unless they switch that off under Account."
              : "This server sends no email. Its operator can set GATEBOOK_SMTP_URL and GATEBOOK_MAIL_FROM."
          }
          actions={sendsEmail && <TestButton label="Send me a test" />}
        />
      )}
      <DeliveryLog />
    </>
  );
}
