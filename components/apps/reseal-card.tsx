"use client";

import { useState, type ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { Dialog } from "@/components/ui/dialog";
import { useWrite } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { resealApp } from "@/lib/contracts/apps";

export function ResealCard({ app }: { app: string }): ReactNode {
  const [isAsking, setAsking] = useState(false);
  const reseal = useWrite(resealApp, () => setAsking(false));
  const { data } = reseal;
  return (
    <>
      <Card
        title="Reseal the history"
        description="Found a secret in the clear? Save its path under “Always seal”, and then reseal."
        actions={<Button onClick={() => setAsking(true)}>Reseal…</Button>}
      >
        {data?.resealed === 0 ? (
          <Callout title="Nothing readable was found. Check that the path is saved, and spelled as in a list of changed fields." />
        ) : (
          data && (
            <Callout
              tone="warn"
              title={`Resealed ${plural(data.resealed, "version or request", "versions and requests")}. Now rotate these secrets.`}
            >
              <ul className="font-mono text-xs">
                {data.paths.map((path) => (
                  <li key={path}>{path}</li>
                ))}
              </ul>
              <p>People may have read them, and backups and exports from before still hold them.</p>
            </Callout>
          )
        )}
      </Card>
      {isAsking && (
        <Dialog
          title={`Reseal ${app}?`}
          description="Whatever counts as a secret today is sealed in every version and request, and cannot be made readable again. Gateways get the same file as before."
          onClose={() => setAsking(false)}
          progress={reseal}
          submit={{ label: "Reseal", variant: "danger", onSubmit: () => reseal.mutate({ params: { app } }) }}
        />
      )}
    </>
  );
}
