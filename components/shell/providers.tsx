"use client";

import { QueryClientProvider } from "@tanstack/react-query";
import { NuqsAdapter } from "nuqs/adapters/next/app";
import { Tooltip } from "radix-ui";
import { useState, type ReactNode } from "react";
import { Toaster } from "sonner";
import { createQueryClient } from "@/lib/client/queries";

const TOAST = "flex w-full items-center gap-2 rounded-lg bg-ink px-4 py-3 font-sans text-sm text-page shadow-lg";

export function Providers({ children }: { children: ReactNode }): ReactNode {
  const [client] = useState(createQueryClient);
  return (
    <QueryClientProvider client={client}>
      <NuqsAdapter>
        <Tooltip.Provider delayDuration={150}>{children}</Tooltip.Provider>
      </NuqsAdapter>
      <Toaster position="bottom-left" toastOptions={{ unstyled: true, className: TOAST }} />
    </QueryClientProvider>
  );
}
