"use client";

import type { ReactNode } from "react";
import { bindText, SelectField, type FieldProps } from "@/components/ui/field";
import { useRead } from "@/lib/client/queries";
import { listApps, type App } from "@/lib/contracts/apps";

type AppChoiceProps = FieldProps & {
  besides: App;
  isSameFormat?: boolean;
  emptyLabel: string;
  value: string | null;
  onChange: (app: string | null) => void;
};

/** Chooses another app, and names each one's environment. */
export function AppChoice({ besides, isSameFormat, emptyLabel, value, onChange, ...field }: AppChoiceProps): ReactNode {
  const apps = useRead(listApps, { query: { limit: 200 } }).data?.items ?? [];
  const labels = new Map(
    apps
      .filter(({ name, format }) => name !== besides.name && (!isSameFormat || format === besides.format))
      .map(({ name, environment }) => [name, environment ? `${name} (${environment})` : name]),
  );
  const names = [...new Set([...labels.keys(), ...(value ? [value] : [])])].sort();
  const options = names.map((name) => ({ value: name, label: labels.get(name) ?? name }));
  return (
    <SelectField {...field} options={[{ value: "", label: emptyLabel }, ...options]} {...bindText(value, onChange)} />
  );
}
