"use client";

import type { ReactNode } from "react";
import { useCan } from "@/components/shell/viewer";
import { TextLink } from "@/components/ui/button";
import { toOptions } from "@/components/ui/field";
import { useRead } from "@/lib/client/queries";
import { sentenceCase } from "@/lib/client/wording";
import { listCategories } from "@/lib/contracts/categories";
import {
  DATA_ACTIONS,
  DATA_CATEGORIES,
  GUARDRAIL_SCOPES,
  THREAT_ACTIONS,
  THREAT_CATEGORIES,
} from "@/lib/domain/formats/native-vocabulary";
import { Choice, Columns, Switch } from "./fields";
import type { Path } from "./form-data";
import { ItemList } from "./item-list";

const LABELS: Partial<Record<string, string>> = {
  pii: "Personal data (PII)",
  phi: "Health data (PHI)",
  pfi: "Financial data (PFI)",
  pci: "Payment cards (PCI)",
  code: "Source code",
};

function Handling({ path, actions, name }: { path: Path; actions: readonly string[]; name?: string }): ReactNode {
  const labelled = (what: string): { label: string; isLabelHidden: boolean } =>
    name ? { label: `${what} for ${name}`, isLabelHidden: true } : { label: what, isLabelHidden: false };
  return (
    <>
      <Choice path={[...path, "action"]} {...labelled("Action")} blank="Default action" options={toOptions(actions)} />
      <Choice
        path={[...path, "scope"]}
        {...labelled("Scope")}
        blank="Default scope"
        options={toOptions(GUARDRAIL_SCOPES)}
      />
    </>
  );
}

type CategoriesProps = { title: string; categories: readonly string[]; actions: readonly string[] };

function Categories({ title, categories, actions }: CategoriesProps): ReactNode {
  return (
    <div role="group" aria-label={title}>
      <h3 className="border-b pb-1.5 text-xs font-medium text-muted">{title}</h3>
      {categories.map((category) => {
        const path = ["security_guardrails", "categories", category];
        const name = LABELS[category] ?? sentenceCase(category);
        return (
          <div
            key={category}
            className="grid grid-cols-2 items-center gap-x-3 gap-y-1 pt-2 max-sm:*:first:col-span-2 sm:grid-cols-[2fr_1fr_1fr]"
          >
            <Switch path={[...path, "enabled"]} label={name} />
            <Handling path={path} actions={actions} name={name} />
          </div>
        );
      })}
    </div>
  );
}

export function GuardrailsSection(): ReactNode {
  return (
    <>
      <Columns>
        <Choice
          path={["security_guardrails", "default_action"]}
          label="Default action"
          blank="Not set"
          options={toOptions(DATA_ACTIONS)}
        />
      </Columns>
      <Categories title="Sensitive data" categories={DATA_CATEGORIES} actions={DATA_ACTIONS} />
      <Categories title="Threats" categories={THREAT_CATEGORIES} actions={THREAT_ACTIONS} />
    </>
  );
}

export function CustomCategoriesSection(): ReactNode {
  const registry = useRead(listCategories, { query: { limit: 200 } }).data?.items ?? [];
  const isAdmin = useCan("administer");
  return (
    <>
      <ItemList path={["custom_categories"]} noun="category" blankItem={{ enabled: true }} empty="None are selected.">
        {(path) => (
          <>
            <div className="grid grid-cols-2 gap-3 max-sm:*:first:col-span-2 sm:grid-cols-[2fr_1fr_1fr]">
              <Choice
                path={[...path, "definition"]}
                label="Category"
                options={registry.map(({ id, name }) => ({ value: id, label: name }))}
              />
              <Handling path={path} actions={DATA_ACTIONS} />
            </div>
            <Switch path={[...path, "enabled"]} label="Enabled" />
          </>
        )}
      </ItemList>
      <p className="text-xs text-muted">
        Admins define categories in the {isAdmin ? <TextLink href="/admin/categories">registry</TextLink> : "registry"},
        which all apps share.
      </p>
    </>
  );
}
