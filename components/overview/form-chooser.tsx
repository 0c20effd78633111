"use client";

import { ChevronRight } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { Dialog } from "@/components/ui/dialog";
import type { ChangeForm } from "@/lib/domain/forms/form";
import { nameChangeAction } from "./change-button";

const ROW = "flex w-full items-center gap-3 px-3 py-2 text-left -outline-offset-2 hover:bg-sunken";

function Words({ id, title, description }: Pick<ChangeForm, "id" | "title" | "description">): ReactNode {
  return (
    <>
      <span className="min-w-0 flex-1">
        <span className="block font-medium">{title}</span>
        <span id={`about-${id}`} className="block text-xs text-muted">
          {description}
        </span>
      </span>
      <ChevronRight className="size-4 shrink-0 text-muted" />
    </>
  );
}

type ChooserProps = { forms: ChangeForm[]; onChoose: (form: ChangeForm) => void; onClose: () => void };

export function FormChooser({ forms, onChoose, onClose }: ChooserProps): ReactNode {
  const app = useApp();
  return (
    <Dialog
      title={nameChangeAction(app)}
      description="You will see exactly what changes before anything is sent."
      onClose={onClose}
    >
      <ul className="divide-y overflow-clip rounded-lg border">
        {forms.map((form) => (
          <li key={form.id}>
            <button
              type="button"
              aria-label={form.title}
              aria-describedby={`about-${form.id}`}
              className={ROW}
              onClick={() => onChoose(form)}
            >
              <Words {...form} />
            </button>
          </li>
        ))}
        <li>
          <Link
            href={`/apps/${app.name}/file`}
            aria-label="Edit the file"
            aria-describedby="about-file"
            className={ROW}
          >
            <Words id="file" title="Edit the file" description="Change anything else, in the editor." />
          </Link>
        </li>
      </ul>
    </Dialog>
  );
}
