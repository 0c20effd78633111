"use client";

import { useState, type ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { CopyBox } from "@/components/ui/copy-box";
import { Segments } from "@/components/ui/tabs";
import { hideMarkers, type Model, type Overview } from "@/lib/domain/overview/overview";
import { writeSnippets, type Snippets } from "@/lib/domain/overview/snippets";

export const CALL_CARD_ID = "call";

const LANGUAGES: { value: keyof Snippets; label: string }[] = [
  { value: "curl", label: "curl" },
  { value: "python", label: "Python" },
  { value: "node", label: "Node" },
];

export function CallCard({ model, header }: { model: Model; header: Overview["header"] }): ReactNode {
  const [language, setLanguage] = useState<keyof Snippets>("curl");
  const isPattern = model.name.includes("*");
  return (
    <Card
      id={CALL_CARD_ID}
      title={<span className="min-w-0 wrap-anywhere">Call {isPattern ? "a model" : hideMarkers(model.name)}</span>}
      actions={<Segments label="Language" choices={LANGUAGES} value={language} onChange={setLanguage} />}
    >
      <CopyBox label="Example call" text={writeSnippets(model, header)[language]} />
      <p className="text-xs text-muted">
        Set <code>GATEWAY_URL</code> to the gateway’s address, and <code>{header?.variable ?? "GATEWAY_KEY"}</code> to{" "}
        {header?.meaning ?? "your key for it"}.{isPattern && " Put a model’s name in the place of MODEL."}
      </p>
    </Card>
  );
}
