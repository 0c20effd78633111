"use client";

import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { Review } from "@/components/diff/review";
import { ConflictList } from "@/components/merge/conflict-list";
import { PolicyNotes } from "@/components/policies/policy-notes";
import { useKeptForm } from "@/components/shell/kept";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { ErrorNote } from "@/components/ui/error-note";
import { TextField } from "@/components/ui/field";
import { Loading } from "@/components/ui/states";
import { useRead, useWrite } from "@/lib/client/queries";
import type { App } from "@/lib/contracts/apps";
import { previewPromotion, promote } from "@/lib/contracts/promotion";
import type { Conflict, Side } from "@/lib/domain/merge/merge-data";
import { SourceVersions } from "./source-versions";

type PromoteProps = { app: App; to: string; onClose: () => void };

export function PromoteDialog({ app, to, onClose }: PromoteProps): ReactNode {
  const router = useRouter();
  const [version] = useState(app.live_version);
  const [resolutions, setResolutions] = useState<Record<string, Side>>({});
  const [settled, setSettled] = useState<Conflict[]>([]);
  // Secrets stay out of the kept form, which the browser stores.
  const [secrets, setSecrets] = useState<ReadonlyMap<string, string>>(new Map());
  const { register, handleSubmit, forget } = useKeptForm(`promote:${app.name}:${to}`, { title: "" });
  const params = { app: app.name };
  const choice = { to, to_version: version, resolutions };
  const preview = useRead(previewPromotion, { params, body: choice }, { keepsPrevious: true, gcTime: 0 });
  const submit = useWrite(promote, ({ id }) => {
    forget();
    router.push(`/requests/${id}`);
  });

  const { data: plan, error } = preview;
  const open = (plan?.conflicts ?? []) as Conflict[];
  const conflicts = [...new Map([...settled, ...open].map((conflict) => [conflict.path, conflict])).values()];
  function choose(path: string, side: Side): void {
    setSettled(conflicts);
    setResolutions({ ...resolutions, [path]: side });
  }
  const needed = plan?.secrets_needed ?? [];
  const result = plan?.result;
  const whyDisabled =
    error?.message ??
    (((!plan || preview.isPlaceholderData) && "The preview has not loaded yet.") ||
      (!result && "Choose a value for each field first.") ||
      (!result?.diff.changed && "There is nothing to change.") ||
      result?.diff.policies.find(({ effect }) => effect === "deny")?.message ||
      (needed.some(({ path }) => !secrets.get(path)) && "Give a value for each new secret first."));
  const onSubmit = handleSubmit(({ title }) =>
    submit.mutate({
      params,
      body: {
        ...choice,
        from_version: plan?.from_version,
        base_version: plan?.live_version,
        title: title.trim() || undefined,
        follow_live: true,
        secrets: Object.fromEntries(needed.map(({ path }) => [path, secrets.get(path) ?? ""])),
      },
    }),
  );

  return (
    <Dialog
      isWide
      title={`Promote ${app.name} to ${to}`}
      description={`This makes a request on ${to}. Its secrets, and the fields that ${app.name} did not change, stay as they are.`}
      onClose={onClose}
      progress={submit}
      submit={{ label: "Submit for approval", whyDisabled, onSubmit }}
    >
      <TextField
        label="Title (optional)"
        {...register("title")}
        placeholder={`Promote ${app.name} v${version}`}
        maxLength={200}
      />
      {conflicts.length > 0 && (
        <Callout tone="warn" title={`${to} has set these fields otherwise. Choose a value for each.`} />
      )}
      <ConflictList
        settlement={{ conflicts, resolutions, choose, text: result?.content }}
        labels={{ live: `Keep ${to}'s`, proposed: `Use ${app.name}'s` }}
      />
      {needed.length > 0 && <Callout title={`No secret crosses between apps. Give ${to}'s own for each new one.`} />}
      {needed.map(({ path, is_part: isPart }) => (
        <TextField
          key={path}
          label={path}
          className="wrap-anywhere"
          type="password"
          autoComplete="new-password"
          hint={isPart ? "Give only the sealed part of this value, such as the password in a URL." : undefined}
          value={secrets.get(path) ?? ""}
          onChange={({ target }) => setSecrets(new Map(secrets).set(path, target.value))}
        />
      ))}
      <ErrorNote error={error} />
      {!plan && !error && <Loading />}
      {result?.diff.changed === false && <Callout title={`${to} would stay as it is`} />}
      {plan && result?.diff.changed && (
        <>
          <PolicyNotes policies={result.diff.policies} />
          <Review
            findings={result.diff.findings}
            risks={result.diff.risks}
            changes={result.diff.changes}
            before={{ label: `${to} v${plan.live_version} (live)`, text: plan.live_content }}
            after={{ label: "Proposed", text: result.content }}
          />
          <SourceVersions app={app.name} from_version={plan.from_version} to_version={plan.to_version} />
        </>
      )}
    </Dialog>
  );
}
