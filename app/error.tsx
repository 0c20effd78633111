"use client";

import type { ReactNode } from "react";
import { ErrorState } from "@/components/ui/states";

export default function Failure(): ReactNode {
  const error = { message: "Something went wrong, or the database cannot be reached. Nothing was changed." };
  return (
    <main className="pt-[15vh]">
      <ErrorState isPage error={error} onRetry={() => location.reload()} />
    </main>
  );
}
