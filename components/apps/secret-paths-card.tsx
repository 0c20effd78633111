"use client";

import type { ReactNode } from "react";
import { useForm } from "react-hook-form";
import { TextArea } from "@/components/ui/field";
import { FormCard } from "@/components/ui/form-card";
import { Loaded } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite } from "@/lib/client/queries";
import { getSecretPaths, putSecretPaths } from "@/lib/contracts/apps";

function splitLines(text: string): string[] {
  return text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
}

function PathsForm({ app, saved }: { app: string; saved: { always: string[]; never: string[] } }): ReactNode {
  const { register, handleSubmit } = useForm({
    values: { always: saved.always.join("\n"), never: saved.never.join("\n") },
    resetOptions: { keepDirtyValues: true },
  });
  const save = useWrite(putSecretPaths, () => toast("Secret paths saved"));
  return (
    <FormCard
      title="Secret paths"
      description="Corrections to what Gatebook takes for a secret, for values typed from now on. One path a line; [*] is any item of a list."
      label="Save paths"
      progress={save}
      onSubmit={handleSubmit(({ always, never }) =>
        save.mutate({ params: { app }, body: { always: splitLines(always), never: splitLines(never) } }),
      )}
    >
      <div className="grid gap-6 md:grid-cols-2">
        <TextArea
          label="Always seal"
          {...register("always")}
          isCode
          placeholder="model_list[*].litellm_params.extra_headers.x-tenant"
        />
        <TextArea label="Never seal" {...register("never")} isCode hint="What is already sealed stays sealed." />
      </div>
    </FormCard>
  );
}

export function SecretPathsCard({ app }: { app: string }): ReactNode {
  const query = useRead(getSecretPaths, { params: { app } });
  return <Loaded query={query}>{(saved) => <PathsForm app={app} saved={saved} />}</Loaded>;
}
