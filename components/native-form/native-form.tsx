"use client";

import { useMemo, type ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { canonicalText } from "@/lib/domain/document/canonical";
import { parse, tryParse } from "@/lib/domain/document/parse";
import { checkShape } from "@/lib/domain/document/shape-issues";
import { toJson, type Json } from "@/lib/domain/document/tree";
import { native } from "@/lib/domain/formats/native";
import { FormContext } from "./form-context";
import { isRecord } from "./form-data";
import { CustomCategoriesSection, GuardrailsSection } from "./guardrail-sections";
import { ProvidersSection } from "./providers-section";
import { RoutingSection } from "./routing-section";
import { ApiKeySection, GeneralSection, JwtSection, LimitsSection, PromptsSection } from "./simple-sections";

const SECTIONS = [
  { id: "general", title: "General", Fields: GeneralSection },
  { id: "providers", title: "Providers", Fields: ProvidersSection },
  { id: "routing", title: "Routing", Fields: RoutingSection },
  { id: "guardrails", title: "Guardrails", Fields: GuardrailsSection },
  { id: "custom-categories", title: "Custom categories", Fields: CustomCategoriesSection },
  { id: "limits", title: "Limits", Fields: LimitsSection },
  { id: "api-keys", title: "API key settings", Fields: ApiKeySection },
  { id: "jwt", title: "JWT authentication", Fields: JwtSection },
  { id: "prompts", title: "Prompt store", Fields: PromptsSection },
];

/** The form edits the same text as the code editor, so switching between the two loses nothing. */
export function NativeForm({ text, onChange }: { text: string; onChange?: (text: string) => void }): ReactNode {
  const form = useMemo(() => {
    const document = tryParse(() => parse(text, native.syntax));
    const data = document && toJson(document.root);
    const write = (next: Json): void => onChange?.(canonicalText(parse(JSON.stringify(next), "json"), native));
    return (
      isRecord(data) && { data, issues: checkShape(native.schema, data).issues ?? [], onChange: onChange && write }
    );
  }, [text, onChange]);

  if (!form)
    return (
      <Callout tone="warn" title="The form cannot show this text">
        Switch to Code to see what is wrong with it.
      </Callout>
    );
  return (
    <div className="flex items-start gap-8">
      <nav aria-label="Sections" className="sticky top-16 hidden w-44 shrink-0 lg:block">
        {SECTIONS.map(({ id, title }) => (
          <a
            key={id}
            href={`#${id}`}
            className="block rounded-md px-2.5 py-1.5 text-muted hover:bg-sunken hover:text-ink"
          >
            {title}
          </a>
        ))}
      </nav>
      <FormContext value={form}>
        <fieldset disabled={!onChange} className="min-w-0 flex-1 space-y-4">
          {SECTIONS.map(({ id, title, Fields }) => (
            <Card key={id} id={id} title={title}>
              <Fields />
            </Card>
          ))}
        </fieldset>
      </FormContext>
    </div>
  );
}
