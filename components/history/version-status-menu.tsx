"use client";

import { Ban, Ellipsis, Pause, Play } from "lucide-react";
import { useState, type ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { useCan } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { ConfirmDialog } from "@/components/ui/confirm-button";
import { Menu, MenuItem } from "@/components/ui/menu";
import { updateVersion, type Version } from "@/lib/contracts/configs";
import { LIFECYCLE_STATUSES, type LifecycleStatus } from "@/lib/domain/lifecycle";

const STEPS = {
  active: { verb: "Activate", icon: <Play />, effect: "It can be rolled back to again." },
  inactive: {
    verb: "Deactivate",
    icon: <Pause />,
    effect: "It stays in the history, but nobody can roll back to it until it is activated.",
  },
  revoked: {
    verb: "Revoke",
    icon: <Ban />,
    effect: "It stays in the history, but nobody can ever roll back to it. This cannot be undone.",
  },
};

export function VersionStatusMenu({ version }: { version: Version }): ReactNode {
  const app = useApp();
  const [status, setStatus] = useState<LifecycleStatus>();
  if (!useCan("administer") || version.number === app.live_version || version.status === "revoked") return null;

  return (
    <>
      <Menu
        trigger={
          <Button aria-label="More actions">
            <Ellipsis />
          </Button>
        }
      >
        {LIFECYCLE_STATUSES.filter((other) => other !== version.status).map((other) => (
          <MenuItem key={other} onSelect={() => setStatus(other)}>
            {STEPS[other].icon} {STEPS[other].verb} this version…
          </MenuItem>
        ))}
      </Menu>
      {status && (
        <ConfirmDialog
          verb={STEPS[status].verb}
          subject={`v${version.number}`}
          consequence={STEPS[status].effect}
          variant={status === "revoked" ? "danger" : "primary"}
          endpoint={updateVersion}
          input={{ params: { app: app.name, version: version.id }, body: { status } }}
          onClose={() => setStatus(undefined)}
        />
      )}
    </>
  );
}
