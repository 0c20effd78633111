"use client";

import type { ReactNode } from "react";
import { bindText, SelectField, type FieldProps } from "@/components/ui/field";
import { useRead } from "@/lib/client/queries";
import { listApps } from "@/lib/contracts/apps";

type AppSelectProps = FieldProps & { value: string | null; onChange: (app: string | null) => void };

export function AppSelect({ value, onChange, ...field }: AppSelectProps): ReactNode {
  const apps = useRead(listApps, { query: { limit: 200 } }).data?.items ?? [];
  const names = [...new Set([...apps.map(({ name }) => name), ...(value ? [value] : [])])].sort();
  const options = [{ value: "", label: "All apps" }, ...names.map((name) => ({ value: name, label: name }))];
  return <SelectField {...field} options={options} {...bindText(value, onChange)} />;
}
