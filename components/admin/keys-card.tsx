"use client";

import { KeyRound, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, Tokens } from "@/components/ui/badge";
import { ConfirmButton } from "@/components/ui/confirm-button";
import { DialogButton } from "@/components/ui/dialog-button";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { Usage } from "@/components/ui/usage";
import { useList } from "@/lib/client/queries";
import { listKeys, revokeKey } from "@/lib/contracts/keys";
import { NewKeyDialog } from "./new-key-dialog";

/** The tenant's API keys, or those that are bound to one app. */
export function KeysCard({ app }: { app?: string }): ReactNode {
  const list = useList(listKeys, { query: { app } });
  const empty = (
    <EmptyState icon={KeyRound} title="No keys yet">
      {app
        ? "Make a delivery key, so that the gateway can fetch this app's live config."
        : "Make one for a gateway, a CI job or a script."}
    </EmptyState>
  );
  return (
    <ListCard
      title={app ? "Delivery and API keys" : "API keys"}
      description="Only a key with config:deliver gets a config with its secrets in place."
      actions={
        <DialogButton
          variant={app ? "secondary" : "primary"}
          dialog={(close) => <NewKeyDialog app={app} onClose={close} />}
        >
          <Plus /> New key
        </DialogButton>
      }
      list={list}
      label="API keys"
      empty={empty}
    >
      {(key) => (
        <Row
          key={key.id}
          title={key.name}
          badges={
            <>
              <Tokens names={key.scopes} />
              {key.creator_disabled && <Badge tone="warn">Its creator is disabled</Badge>}
            </>
          }
          detail={
            <>
              {key.app ?? "All apps"} · made by {key.created_by} · <Usage of={key} />
            </>
          }
          trail={
            <ConfirmButton
              verb="Revoke"
              subject={key.name}
              consequence="Whatever uses this key is refused from its next request."
              endpoint={revokeKey}
              input={{ params: { id: key.id } }}
            />
          }
        />
      )}
    </ListCard>
  );
}
