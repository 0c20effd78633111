"use client";

import { GitMerge } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { ConflictDialog } from "@/components/merge/conflict-dialog";
import { Button } from "@/components/ui/button";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite, type Write } from "@/lib/client/queries";
import { getApp } from "@/lib/contracts/apps";
import { resubmitRequest, type ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { getConfig } from "@/lib/contracts/configs";

type SettleProps = { request: ChangeRequestDetail; resubmit: Write<typeof resubmitRequest>; onClose: () => void };

function SettleAndResubmit({ request, resubmit, onClose }: SettleProps): ReactNode {
  const params = { app: request.app };
  const format = useRead(getApp, { params }).data?.format;
  const live = useRead(getConfig, { params }).data;
  if (!format || !live) return null;
  return (
    <ConflictDialog
      key={live.version}
      texts={{ format, base: request.base_content, live: live.content, proposed: request.content }}
      liveVersion={live.version}
      label="Resubmit"
      progress={resubmit}
      onSettled={(_text, resolutions) =>
        resubmit.mutate({ params: { id: request.id }, body: { resolutions, base_version: live.version } })
      }
      onClose={onClose}
    />
  );
}

export function ResubmitButton({ request }: { request: ChangeRequestDetail }): ReactNode {
  const router = useRouter();
  const [isSettling, setSettling] = useState(false);
  const open = ({ id, base_version: base }: { id: string; base_version: number }): void => {
    toast(`Merged onto v${base}, and submitted again`);
    router.push(`/requests/${id}`);
  };
  const [first, settled] = [useWrite(resubmitRequest, open), useWrite(resubmitRequest, open)];
  const start = (): void =>
    first.mutate(
      { params: { id: request.id }, body: {} },
      { onError: ({ code, message }) => (code === "merge_conflict" ? setSettling(true) : toast(message)) },
    );
  return (
    <>
      <Button variant="primary" isBusy={first.isPending} onClick={start}>
        <GitMerge /> Resubmit on v{request.live_version}
      </Button>
      {isSettling && <SettleAndResubmit request={request} resubmit={settled} onClose={() => setSettling(false)} />}
    </>
  );
}
