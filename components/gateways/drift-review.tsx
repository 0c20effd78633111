"use client";

import { useRouter } from "next/navigation";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { FindingList, useErrorConsent } from "@/components/diff/finding-list";
import { Review } from "@/components/diff/review";
import { useKeptForm } from "@/components/shell/kept";
import { useCan } from "@/components/shell/viewer";
import { Callout } from "@/components/ui/callout";
import { ConfirmButton } from "@/components/ui/confirm-button";
import { Dialog } from "@/components/ui/dialog";
import { DialogButton } from "@/components/ui/dialog-button";
import { SelectField, TextArea, TextField } from "@/components/ui/field";
import { Loaded } from "@/components/ui/states";
import { exactTime, Time } from "@/components/ui/time";
import { useRead, useWrite } from "@/lib/client/queries";
import { dismissDrift, getDrift, proposeDrift, type Drift } from "@/lib/contracts/delivery";
import { isNewError, type Finding } from "@/lib/domain/findings/finding";

type Params = { app: string; id: string };

type ProposeProps = { params: Params; gateway: string; findings: Finding[]; onClose: () => void };

function ProposeDialog({ params, gateway, findings, onClose }: ProposeProps): ReactNode {
  const router = useRouter();
  const { register, handleSubmit, forget } = useKeptForm(`drift:${params.id}`, {
    title: `Keep the hand edit on ${gateway}`.slice(0, 200),
    description: "",
  });
  const consent = useErrorConsent(findings, "Submit");
  const propose = useWrite(proposeDrift, ({ id }) => {
    forget();
    router.push(`/requests/${id}`);
  });
  return (
    <Dialog
      title="Turn this edit into a change request"
      description="It becomes your request, so someone else has to approve it."
      onClose={onClose}
      progress={propose}
      submit={{
        label: "Submit request",
        whyDisabled: consent.whyNot,
        onSubmit: handleSubmit((body) => propose.mutate({ params, body })),
      }}
    >
      <TextField label="Title" {...register("title")} required maxLength={200} />
      <TextArea label="Why (optional)" {...register("description")} maxLength={5000} />
      <FindingList findings={findings.filter(isNewError)}>{consent.checkbox}</FindingList>
    </Dialog>
  );
}

function OneDrift({ params }: { params: Params }): ReactNode {
  const canSettle = useCan("drift.settle");
  return (
    <Loaded query={useRead(getDrift, { params })}>
      {({ gateway, version, created_at: time, problem, obstacle, content, base_content: base, ...diff }) => (
        <>
          <Callout
            tone="warn"
            title={
              <>
                The file on {gateway} was changed by hand <Time iso={time} />
              </>
            }
            actions={
              canSettle && (
                <>
                  <DialogButton
                    size="small"
                    whyDisabled={obstacle}
                    dialog={(close) => (
                      <ProposeDialog params={params} gateway={gateway} findings={diff.findings} onClose={close} />
                    )}
                  >
                    Turn into a change request…
                  </DialogButton>
                  <ConfirmButton
                    verb="Dismiss"
                    subject="this edit"
                    consequence="The edit is dropped. That it happened stays in the audit events."
                    endpoint={dismissDrift}
                    input={{ params }}
                  />
                </>
              )
            }
          >
            <p>
              {problem ?? "This is what it held before it was restored."} A gateway that read the file meanwhile ran
              unapproved config.
            </p>
          </Callout>
          {content !== null && base !== null && (
            <Review
              {...diff}
              before={{ label: `v${version}, as delivered`, text: base }}
              after={{ label: "As edited", text: content }}
            />
          )}
        </>
      )}
    </Loaded>
  );
}

export function DriftReview({ app, drifts }: { app: string; drifts: Drift[] }): ReactNode {
  const [chosen, setChosen] = useQueryState("drift");
  const { id = "" } = drifts.find((drift) => drift.id === chosen) ?? drifts[0] ?? {};
  return (
    <>
      {drifts.length > 1 && (
        <SelectField
          label={`${drifts.length} hand edits to settle`}
          className="max-w-xl"
          value={id}
          options={drifts.map((drift) => ({
            value: drift.id,
            label: `${exactTime(drift.created_at)}, ${drift.gateway}`,
          }))}
          onChange={({ target }) => void setChosen(target.value)}
        />
      )}
      <OneDrift key={id} params={{ app, id }} />
    </>
  );
}
