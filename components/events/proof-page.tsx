"use client";

import { useMutation, useQueryClient } from "@tanstack/react-query";
import { Download, ShieldCheck } from "lucide-react";
import { useState, type ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { AuditTabs } from "@/components/activity/audit-tabs";
import { AppSelect } from "@/components/apps/app-select";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { CopyBox } from "@/components/ui/copy-box";
import { DialogButton } from "@/components/ui/dialog-button";
import { ErrorNote } from "@/components/ui/error-note";
import { ExportDialog } from "@/components/ui/export-dialog";
import { Facts } from "@/components/ui/facts";
import { PageHeader } from "@/components/ui/page-header";
import { Progress } from "@/components/ui/progress";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { TimeField } from "@/components/ui/time-field";
import { send } from "@/lib/client/api";
import { useRead } from "@/lib/client/queries";
import { saveFile } from "@/lib/client/save-file";
import { followVerification } from "@/lib/client/verification";
import { plural } from "@/lib/client/wording";
import { exportEvidence, getCheckpoint, getVerification, runVerification } from "@/lib/contracts/ledgers";

function VerificationCard(): ReactNode {
  const client = useQueryClient();
  const [{ ledger, checked, size }, setProgress] = useState({ ledger: "audit", checked: 0, size: 0 });
  const query = useRead(getVerification, {});
  const run = useMutation({
    mutationFn: async () => followVerification(await send(runVerification, {}), setProgress),
    onSettled: () => client.invalidateQueries(),
  });
  const start = (
    <Button variant="primary" isBusy={run.isPending} onClick={() => run.mutate()}>
      <ShieldCheck /> Verify now
    </Button>
  );
  return (
    <Card
      title="Verification"
      description="Checks every event's signature, the Merkle tree, and each version, request and approval against its event."
      actions={start}
    >
      {run.isPending && (
        <Progress done={checked} all={size}>
          Checking the {ledger} ledger
        </Progress>
      )}
      <ErrorNote error={run.error} />
      <Loaded query={query}>
        {({ latest }) => {
          // A ledger that was tampered with may have refused the event of this very failure.
          const problem = run.data?.type === "failed" ? run.data.problem : latest?.problem;
          if (problem)
            return (
              <Callout tone="bad" title="The last verification failed">
                {problem}
              </Callout>
            );
          if (!latest) return <Callout tone="warn" title="The ledger has not been verified yet" />;
          return (
            <Callout
              tone="good"
              title={
                <>
                  Verified <Time iso={latest.created_at} />
                </>
              }
            >
              All {plural(latest.size, "entry", "entries")} held. Started by {latest.by}.
            </Callout>
          );
        }}
      </Loaded>
    </Card>
  );
}

function CheckpointCard(): ReactNode {
  const query = useRead(getCheckpoint, { params: { name: "audit" } });
  const fingerprint = useRead(getVerification, {}).data?.key_fingerprint;
  const save = (
    <Button
      whyDisabled={!query.data && "It has not loaded yet."}
      onClick={() => saveFile(`checkpoint-${query.data?.size}.json`, new Blob([JSON.stringify(query.data, null, 2)]))}
    >
      <Download /> Save checkpoint
    </Button>
  );
  return (
    <Card
      title="Checkpoint"
      description="Keep it where Gatebook's operators cannot reach. With it, even someone who holds the keys cannot cut or rewrite these entries unnoticed."
      actions={save}
    >
      <Loaded query={query}>
        {({ size, root }) => (
          <Facts
            facts={{
              Entries: size.toLocaleString("en"),
              Root: <code>{root}</code>,
              "Signing key": <code>{fingerprint}</code>,
            }}
          />
        )}
      </Loaded>
      <CopyBox label="Command for a checkpoint" text="gatebook verify --checkpoint FILE" />
    </Card>
  );
}

function EvidenceDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { control, setValue } = useForm<Record<"app" | "from" | "to", string | null>>();
  const { app = null, from = null, to = null } = useWatch({ control });
  return (
    <ExportDialog
      title="Make an evidence pack"
      description={
        app
          ? "A pack of one app proves that all in it is genuine, but not that nothing was left out."
          : "A pack of all apps also proves that nothing in its period was left out."
      }
      start={(signal) => send(exportEvidence, { query: { app, from, to } }, { signal })}
      onClose={onClose}
    >
      <AppSelect label="App" value={app} onChange={(name) => setValue("app", name)} />
      <div className="grid gap-4 sm:grid-cols-2">
        <TimeField label="From (optional)" value={from} onChange={(time) => setValue("from", time)} />
        <TimeField label="To (optional)" value={to} onChange={(time) => setValue("to", time)} />
      </div>
    </ExportDialog>
  );
}

function EvidenceCard(): ReactNode {
  const open = (
    <DialogButton dialog={(close) => <EvidenceDialog onClose={close} />}>
      <Download /> Make a pack…
    </DialogButton>
  );
  return (
    <Card
      title="Evidence pack"
      description="Events, sealed versions, requests and approvals with their proofs, in one file. An auditor checks it without any server."
      actions={open}
    >
      <CopyBox label="Command for a pack" text="gatebook verify FILE" />
    </Card>
  );
}

export function ProofPage(): ReactNode {
  return (
    <>
      <PageHeader title="Proof">That nothing in the history was edited, removed or slipped in.</PageHeader>
      <AuditTabs />
      <VerificationCard />
      <CheckpointCard />
      <EvidenceCard />
    </>
  );
}
