"use client";

import { QueryClientProvider } from "@tanstack/react-query";
import { NuqsAdapter } from "nuqs/adapters/next/app";
import { Tooltip } from "radix-ui";
import { useState, type ReactNode } from "react";
import { Toaster } from "@/components/ui/toast";
import { createQueryClient } from "@/lib/client/queries";

export function Providers({ children }: { children: ReactNode }): ReactNode {
  const [client] = useState(createQueryClient);
  return (
    <QueryClientProvider client={client}>
      <NuqsAdapter>
        <Tooltip.Provider delayDuration={150}>{children}</Tooltip.Provider>
      </NuqsAdapter>
      <Toaster />
    </QueryClientProvider>
  );
}
