"use client";

import type { ReactNode } from "react";
import type { Input } from "@/lib/client/api";
import { useWrite } from "@/lib/client/queries";
import type { Endpoint } from "@/lib/contracts/endpoint";
import type { Variant } from "./button";
import { Dialog } from "./dialog";
import { DialogButton } from "./dialog-button";

type Call<E extends Endpoint> = { endpoint: E; input: Input<E>; verb: string; subject: string; consequence: string };
type DialogProps<E extends Endpoint> = Call<E> & { variant?: Variant; onClose: () => void };

/** Asks before a write that needs no input. */
export function ConfirmDialog<E extends Endpoint>(props: DialogProps<E>): ReactNode {
  const { endpoint, input, verb, subject, consequence, variant = "danger", onClose } = props;
  const write = useWrite(endpoint, onClose);
  const submit = { label: verb, variant, onSubmit: () => write.mutate(input) };
  return (
    <Dialog
      title={`${verb} ${subject}?`}
      description={consequence}
      onClose={onClose}
      progress={write}
      submit={submit}
    />
  );
}

type ButtonProps<E extends Endpoint> = Call<E> & { whyDisabled?: string | false };

/** A button for something that cannot be undone, which asks first. */
export function ConfirmButton<E extends Endpoint>({ whyDisabled, ...call }: ButtonProps<E>): ReactNode {
  return (
    <DialogButton
      size="small"
      variant="caution"
      aria-label={`${call.verb} ${call.subject}`}
      whyDisabled={whyDisabled}
      dialog={(close) => <ConfirmDialog {...call} onClose={close} />}
    >
      {call.verb}
    </DialogButton>
  );
}
