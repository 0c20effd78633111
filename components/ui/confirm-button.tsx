"use client";

import { useState, type ReactNode } from "react";
import type { Input } from "@/lib/client/api";
import { useWrite } from "@/lib/client/queries";
import type { Endpoint } from "@/lib/contracts/endpoint";
import { Button } from "./button";
import { Dialog } from "./dialog";

type ConfirmButtonProps<E extends Endpoint> = {
  verb: string;
  subject: string;
  consequence: string;
  endpoint: E;
  input: Input<E>;
  whyDisabled?: string | false;
};

/** A button for something that cannot be undone, which asks first. */
export function ConfirmButton<E extends Endpoint>({
  verb,
  subject,
  consequence,
  endpoint,
  input,
  whyDisabled,
}: ConfirmButtonProps<E>): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const write = useWrite(endpoint, () => setOpen(false));
  return (
    <>
      <Button
        size="small"
        variant="caution"
        aria-label={`${verb} ${subject}`}
        whyDisabled={whyDisabled}
        onClick={() => setOpen(true)}
      >
        {verb}
      </Button>
      {isOpen && (
        <Dialog
          title={`${verb} ${subject}?`}
          description={consequence}
          onClose={() => setOpen(false)}
          progress={write}
          submit={{ label: verb, variant: "danger", onSubmit: () => write.mutate(input) }}
        />
      )}
    </>
  );
}
