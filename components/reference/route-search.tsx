"use client";

import type { ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { Card } from "@/components/ui/card";
import { TextField } from "@/components/ui/field";
import { plural } from "@/lib/client/wording";

type Section = { subject: string; anchor: string; routes: { searchText: string; view: ReactNode }[] };

export function RouteSearch({ sections }: { sections: Section[] }): ReactNode {
  const { register, control } = useForm<{ search?: string }>();
  const words = (useWatch({ control, name: "search" }) ?? "").toLowerCase().split(/\s+/);
  const found = sections
    .map((section) => ({
      ...section,
      routes: section.routes.filter(({ searchText }) => words.every((word) => searchText.includes(word))),
    }))
    .filter(({ routes }) => routes.length > 0);
  const count = found.flatMap(({ routes }) => routes).length;
  return (
    <>
      <div className="flex flex-wrap items-center gap-3">
        <TextField
          label="Search the routes"
          isLabelHidden
          type="search"
          className="w-full max-w-md"
          placeholder="Search by path, summary, field or error"
          {...register("search")}
        />
        <p role="status" className="text-muted">
          {count > 0 ? plural(count, "route") : "No route has all of these words."}
        </p>
      </div>
      {found.map(({ subject, anchor, routes }) => (
        <Card key={subject} id={anchor} title={subject} isFlush>
          {routes.map(({ view }) => view)}
        </Card>
      ))}
    </>
  );
}
