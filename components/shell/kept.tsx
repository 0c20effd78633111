"use client";

import { createContext, use, useEffect, useState, useSyncExternalStore, type ReactNode } from "react";
import { useForm, type DefaultValues, type FieldValues, type UseFormReturn } from "react-hook-form";
import { KeptText } from "@/lib/client/kept-text";

/** Closing a tab does lose what is kept, so the browser asks first if there is a value whose name starts with this. */
export const DRAFT_PREFIX = "draft:";

const KeptContext = createContext(new KeptText(""));

export function KeptProvider({ storageKey, children }: { storageKey: string; children: ReactNode }): ReactNode {
  const [kept] = useState(() => new KeptText(storageKey));
  useEffect(() => {
    const stop = new AbortController();
    const warn = (event: BeforeUnloadEvent): unknown => kept.holds(DRAFT_PREFIX) && event.preventDefault();
    addEventListener("beforeunload", warn, stop);
    addEventListener("pagehide", kept.flush, stop);
    return () => stop.abort();
  }, [kept]);
  return <KeptContext value={kept}>{children}</KeptContext>;
}

/** Like `useState`, for typed text that has to outlive a closed dialog, another page and a reload. */
export function useKept<Value>(name: string): [Value | undefined, (value: Value | undefined) => void] {
  const kept = use(KeptContext);
  const value = useSyncExternalStore(
    kept.subscribe,
    () => kept.get(name) as Value | undefined,
    () => undefined,
  );
  return [value, (next) => kept.set(name, next)];
}

export type KeptForm<Values extends FieldValues> = UseFormReturn<Values> & { forget: () => void };

/** A form whose texts come back until `forget` is called. Ticks do not, because a consent is given anew each time. */
export function useKeptForm<Values extends FieldValues>(name: string, defaults: Values): KeptForm<Values> {
  const kept = use(KeptContext);
  const form = useForm<Values>({ defaultValues: defaults as DefaultValues<Values> });
  const { reset, getValues, subscribe } = form;
  useEffect(() => {
    const texts = kept.get(name);
    if (texts) reset({ ...getValues(), ...texts }, { keepDefaultValues: true });
    return subscribe({
      formState: { values: true },
      callback: ({ values, name: field }) => {
        if (field && typeof values[field] === "string")
          kept.set(name, { ...(kept.get(name) as object), [field]: values[field] });
      },
    });
  }, [kept, name, reset, getValues, subscribe]);
  return { ...form, forget: () => kept.set(name, undefined) };
}
