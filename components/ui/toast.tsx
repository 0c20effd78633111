"use client";

import { X } from "lucide-react";
import { Toast } from "radix-ui";
import { useEffect, useState, type ReactNode } from "react";

type Message = { id: number; text: string; duration: number };

let show: ((message: Message) => void) | undefined;
let lastId = 0;

/** A passing confirmation. */
export function toast(text: string, { duration = 4000 } = {}): void {
  show?.({ id: ++lastId, text, duration });
}

export function Toaster(): ReactNode {
  const [messages, setMessages] = useState<Message[]>([]);
  useEffect(() => {
    show = (message) => setMessages((shown) => [...shown.slice(-2), message]);
  }, []);
  const hide = (id: number): void => setMessages((shown) => shown.filter((message) => message.id !== id));
  // Rendered on the server, the viewport would have a style attribute, which the content security policy refuses.
  if (messages.length === 0) return null;
  return (
    <Toast.Provider swipeDirection="left">
      {messages.map(({ id, text, duration }) => (
        <Toast.Root
          key={id}
          duration={duration}
          onOpenChange={() => hide(id)}
          className="flex w-fit items-start gap-2 rounded-lg bg-ink py-3 pr-2 pl-4 text-page shadow-lg"
        >
          <Toast.Description className="wrap-anywhere">{text}</Toast.Description>
          <Toast.Close aria-label="Hide this message" className="-my-0.5 grid size-6 shrink-0 place-items-center">
            <X className="size-4" />
          </Toast.Close>
        </Toast.Root>
      ))}
      <Toast.Viewport className="fixed bottom-4 left-4 z-50 mr-4 max-w-sm space-y-2" />
    </Toast.Provider>
  );
}
