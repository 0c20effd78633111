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
  return (
    <Dialog isPanel title="History of a field" description={<code className="text-xs">{path}</code>} onClose={onClose}>
      <PagedList
        list={list}
        label="Changes to the field"
        empty={<EmptyState icon={History} title="No recent version changed it" />}
      >
        {({ version, changes }) => (
          <li key={version.id} className="space-y-1 py-3 text-xs leading-5 wrap-anywhere">
            <Link href={`/apps/${app}/versions/${version.number}`} className="link text-sm font-medium">
              v{version.number}: {versionTitle(version)}
            </Link>
            <p className="text-muted">
              <Byline version={version} />
            </p>
            {changes.map((change, index) => (
              <p key={index}>
                {change.path !== path && <code className="mr-2">{change.path}</code>}
                <FieldValue change={change} />
              </p>
            ))}
          </li>
        )}
      </PagedList>
    </Dialog>
  );
}
