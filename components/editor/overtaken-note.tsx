"use client";

import type { ReactNode } from "react";
import { useCan } from "@/components/shell/viewer";
import { Callout } from "@/components/ui/callout";
import { actorName } from "@/lib/client/wording";
import type { App } from "@/lib/contracts/apps";

type OvertakenNoteProps = {
  app: App;
  baseVersion: number;
  liveVersion: number;
  actions?: ReactNode;
  children?: ReactNode;
};

export function OvertakenNote({ app, baseVersion, liveVersion, actions, children }: OvertakenNoteProps): ReactNode {
  const author = app.live_version === liveVersion && app.last_change ? actorName(app.last_change.actor) : "Someone";
  const canCompare = useCan("history.read");
  return (
    <Callout
      tone="warn"
      title={`${author} saved v${liveVersion} while you were editing v${baseVersion}`}
      actions={actions}
    >
      <p>
        Your edits are kept, but your copy lacks what changed since v{baseVersion}. Merge to keep both.{" "}
        {canCompare && (
          <a className="link" target="_blank" href={`/apps/${app.name}/compare?from=${baseVersion}&to=${liveVersion}`}>
            See what changed
          </a>
        )}
      </p>
      {children}
    </Callout>
  );
}
