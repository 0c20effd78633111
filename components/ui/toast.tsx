"use client";

import { useSyncExternalStore, type ReactNode } from "react";

type Toast = { id: number; text: string };

const NONE: Toast[] = [];
const listeners = new Set<() => void>();
let [toasts, lastId] = [NONE, 0];

function show(next: Toast[]): void {
  toasts = next;
  listeners.forEach((listener) => listener());
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** A passing confirmation. The usual libraries inject a style sheet, which the content security policy refuses. */
export function toast(text: string, { duration = 4000 } = {}): void {
  const id = ++lastId;
  show([...toasts.slice(-2), { id, text }]);
  setTimeout(() => show(toasts.filter((other) => other.id !== id)), duration);
}

export function Toaster(): ReactNode {
  const shown = useSyncExternalStore(
    subscribe,
    () => toasts,
    () => NONE,
  );
  return (
    <section
      aria-label="Notifications"
      aria-live="polite"
      className="pointer-events-none fixed bottom-4 left-4 z-50 mr-4 max-w-sm space-y-2"
    >
      {shown.map(({ id, text }) => (
        <p key={id} className="w-fit rounded-lg bg-ink px-4 py-3 wrap-anywhere text-page shadow-lg">
          {text}
        </p>
      ))}
    </section>
  );
}
