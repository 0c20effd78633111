"use client";

import { History } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { FieldValue } from "@/components/diff/field-value";
import { Dialog } from "@/components/ui/dialog";
import { PagedList } from "@/components/ui/paged-list";
import { EmptyState } from "@/components/ui/states";
import { useList } from "@/lib/client/queries";
import { getFieldHistory } from "@/lib/contracts/configs";
import { Byline, versionTitle } from "./version-parts";

export function FieldHistory({ app, path, onClose }: { app: string; path: string; onClose: () => void }): ReactNode {
  const list = useList(getFieldHistory, { params: { app }, query: { path } });
  // What holds the field may have come or gone without it.
  const items = list.items.filter(({ field_changes: changes }) => changes.length > 0);
  return (
    <Dialog isPanel title="History of a field" description={<code className="text-xs">{path}</code>} onClose={onClose}>
      <PagedList
        list={{ ...list, items }}
        label="Changes to the field"
        empty={<EmptyState icon={History} title="No recent version changed it" />}
      >
        {({ version, field_changes: changes }) => (
          <li key={version.id} className="space-y-1 py-3 text-xs leading-5 wrap-anywhere">
            <Link href={`/apps/${app}/versions/${version.number}`} className="link text-sm font-medium">
              v{version.number}: {versionTitle(version)}
            </Link>
            <p className="text-muted">
              <Byline version={version} />
            </p>
            {changes.map((change, index) => (
              <div key={index}>
                {change.path !== path && <code className="mr-2">{change.path}</code>}
                {change.type !== "updated" && <span className="mr-2 text-muted">{change.type}</span>}
                <FieldValue change={change} />
              </div>
            ))}
          </li>
        )}
      </PagedList>
    </Dialog>
  );
}
