"use client";

import clsx from "clsx";
import Link from "next/link";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { SealedText } from "@/components/diff/sealed-text";
import { VirtualRows } from "@/components/diff/virtual-rows";
import { Card } from "@/components/ui/card";
import { Loaded } from "@/components/ui/states";
import { ExactTime } from "@/components/ui/time";
import { useRead } from "@/lib/client/queries";
import { actorName } from "@/lib/client/wording";
import { getBlame, type Version } from "@/lib/contracts/configs";
import { FieldHistory } from "./field-history";
import { versionTitle } from "./version-parts";

function Origin({ app, version }: { app: string; version: Version | undefined }): ReactNode {
  if (!version) return "An early version";
  const { number, change_request_id: requestId } = version;
  return (
    <>
      <Link
        prefetch={false}
        href={`/apps/${app}/versions/${number}`}
        title={versionTitle(version)}
        className="link min-w-6 font-mono"
      >
        v{number}
      </Link>
      <span className="truncate">{actorName(version.requested_by ?? version.actor)}</span>
      {requestId && (
        <Link prefetch={false} href={`/requests/${requestId}`} className="link">
          request
        </Link>
      )}
      <span className="sm:ml-auto">
        <ExactTime iso={version.created_at} />
      </span>
    </>
  );
}

export function Blame(): ReactNode {
  const { name: app } = useApp();
  const query = useRead(getBlame, { params: { app } });
  const [field, setField] = useQueryState("field");
  return (
    <Card
      isFlush
      title="Blame"
      description="Who last changed each line of the live config. Choose a line for its field's history."
    >
      <Loaded query={query}>
        {({ lines, versions }) => {
          const byNumber = new Map(versions.map((version) => [version.number, version]));
          function renderRow(index: number): ReactNode {
            const { text = "", path = null, version = null } = lines[index] ?? {};
            const isFirst = lines[index - 1]?.version !== version;
            const code = (
              <code className="wrap-anywhere whitespace-pre-wrap">
                <SealedText text={text} />
              </code>
            );
            return (
              <div
                className={clsx(
                  "grid grid-cols-[2.5rem_1fr] text-xs leading-6 lg:grid-cols-[31rem_3rem_1fr]",
                  isFirst && index > 0 && "border-t",
                )}
              >
                {/* On a narrow screen, who and when stand above their lines. */}
                <div className="flex items-start gap-x-2 bg-page px-3 text-muted max-lg:col-span-2 max-lg:flex-wrap lg:border-r">
                  {isFirst && <Origin app={app} version={byNumber.get(version ?? 0)} />}
                </div>
                <span className="pr-3 text-right font-mono text-muted select-none">{index + 1}</span>
                {path === null ? (
                  code
                ) : (
                  <button
                    type="button"
                    title={path}
                    className="text-left -outline-offset-2 select-text hover:bg-accent-soft"
                    onClick={() => void setField(path)}
                  >
                    {code}
                  </button>
                )}
              </div>
            );
          }
          return <VirtualRows label="Lines of the live config" count={lines.length} renderRow={renderRow} />;
        }}
      </Loaded>
      {field !== null && <FieldHistory app={app} path={field} onClose={() => void setField(null)} />}
    </Card>
  );
}
