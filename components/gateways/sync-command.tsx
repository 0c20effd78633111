"use client";

import type { ReactNode } from "react";
import { CopyBox } from "@/components/ui/copy-box";
import type { App } from "@/lib/contracts/apps";

const GENERIC_FLAGS = '--out config.yaml --exec "systemctl restart gateway" --health http://127.0.0.1:8080/health';
const FLAGS: Partial<Record<App["format"], string>> = {
  litellm: '--out config.yaml --exec "systemctl restart litellm" --litellm http://127.0.0.1:4000',
  bifrost: '--out config.json --exec "systemctl restart bifrost" --health http://127.0.0.1:8080/health',
  portkey: `--out portkey.json --check 'gatebook check --strict "$GATEBOOK_FILE"'`,
  native: `--out portkey.json --as portkey --check 'gatebook check --strict "$GATEBOOK_FILE"'`,
};

/** Portkey is sent its config with each request, so there is no process to reload and look at. */
export function canBeVerified({ format }: App): boolean {
  return format !== "portkey" && format !== "native";
}

export function SyncCommand({ app }: { app: App }): ReactNode {
  return (
    <CopyBox
      label="Command"
      text={`GATEBOOK_URL=${location.origin} gatebook sync ${app.name} ${FLAGS[app.format] ?? GENERIC_FLAGS}`}
    />
  );
}
