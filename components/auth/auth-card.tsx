import type { ReactNode } from "react";
import { Logo } from "@/components/shell/logo";

type AuthCardProps = { title: string; description: ReactNode; children?: ReactNode };

export function AuthCard({ title, description, children }: AuthCardProps): ReactNode {
  return (
    <main className="mx-auto flex w-full max-w-sm flex-col items-center gap-6 px-4 py-[12vh]">
      <Logo />
      <div className="w-full space-y-5 rounded-xl border bg-surface p-6">
        <div className="space-y-1">
          <h1 className="text-lg font-semibold tracking-tight">{title}</h1>
          <p className="wrap-anywhere text-muted">{description}</p>
        </div>
        {children}
      </div>
    </main>
  );
}
