"use client";

import type { ReactNode } from "react";
import { TextArea, readFormText } from "@/components/ui/field";
import { FormCard } from "@/components/ui/form-card";
import { Loaded } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite } from "@/lib/client/queries";
import { getSecretPaths, putSecretPaths } from "@/lib/contracts/apps";

function readLines(form: FormData, name: string): string[] {
  return readFormText(form, name)
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
}

export function SecretPathsCard({ app }: { app: string }): ReactNode {
  const save = useWrite(putSecretPaths, () => toast("Secret paths saved"));
  return (
    <Loaded query={useRead(getSecretPaths, { params: { app } })}>
      {({ always, never }) => (
        <FormCard
          title="Secret paths"
          description="Corrections to what Gatebook takes for a secret, for values typed from now on. One path a line; [*] is any item of a list."
          label="Save paths"
          progress={save}
          onSubmit={(form) =>
            save.mutate({
              params: { app },
              body: { always: readLines(form, "always"), never: readLines(form, "never") },
            })
          }
        >
          <div className="grid gap-6 md:grid-cols-2">
            <TextArea
              label="Always seal"
              name="always"
              isCode
              defaultValue={always.join("\n")}
              placeholder="model_list[*].litellm_params.extra_headers.x-tenant"
            />
            <TextArea
              label="Never seal"
              name="never"
              isCode
              defaultValue={never.join("\n")}
              hint="What is already sealed stays sealed."
            />
          </div>
        </FormCard>
      )}
    </Loaded>
  );
}
