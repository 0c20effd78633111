"use client";

import { useState, type ReactNode } from "react";
import { useCan } from "@/components/shell/viewer";
import { Button, ButtonLink, TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { useRead } from "@/lib/client/queries";
import type { App } from "@/lib/contracts/apps";
import { previewPromotion } from "@/lib/contracts/promotion";
import { PromoteDialog } from "./promote-dialog";

type PromotionProps = { app: App; to: string };

export function PromoteButton({ app, to, size }: PromotionProps & { size?: "small" }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  if (!useCan("requests.submit")) return null;
  return (
    <>
      <Button size={size} onClick={() => setOpen(true)}>
        Promote to {to}…
      </Button>
      {isOpen && <PromoteDialog app={app} to={to} onClose={() => setOpen(false)} />}
    </>
  );
}

function NextAppNote({ app, to }: PromotionProps): ReactNode {
  const live = app.live_version;
  const { data: plan, error } = useRead(
    previewPromotion,
    { params: { app: app.name }, body: { to, to_version: live } },
    { keepsPrevious: true },
  );
  if (!error && (!plan || plan.result?.diff.changed === false)) return null;
  const { pending } = plan ?? {};
  const first = (pending?.to_version ?? plan?.from_version ?? 1) + 1;
  const isAhead = first <= live;
  const versions = first === live ? `v${live} has` : `v${first} ${first + 1 === live ? "and" : "to"} v${live} have`;
  return (
    <Callout
      title={
        !plan
          ? `The changes cannot go on to ${to} as they are`
          : isAhead
            ? `${versions} not gone on to ${to}`
            : `A promotion to ${to} is pending`
      }
      actions={
        <>
          {isAhead && <PromoteButton app={app} to={to} size="small" />}
          <ButtonLink size="small" href={`/apps/${app.name}/compare-apps?with=${to}`}>
            Compare the apps
          </ButtonLink>
        </>
      }
    >
      {error?.message}
      {pending && (
        <p>
          <TextLink href={`/requests/${pending.id}`}>Request #{pending.number}</TextLink> carries the changes up to v
          {pending.to_version}.
        </p>
      )}
    </Callout>
  );
}

/** What has not yet gone on to the next app. An app without one shows nothing. */
export function PromotionNote({ app }: { app: App }): ReactNode {
  return useCan("history.read") && app.promotes_to && <NextAppNote app={app} to={app.promotes_to} />;
}
