"use client";

import { useState, type ReactNode } from "react";
import { CopyBox } from "@/components/ui/copy-box";
import { Segments } from "@/components/ui/tabs";
import type { App } from "@/lib/contracts/apps";
import { AGENT_RECIPES, describeGateway, type RecipeName } from "./agent-recipes";

const CHOICES = (Object.keys(AGENT_RECIPES) as RecipeName[]).map((value) => ({ value, label: value }));

/** Portkey is sent its config with each request, so there is no process to reload and look at. */
export function canBeVerified({ format }: App): boolean {
  return describeGateway(format).health !== undefined;
}

export function SyncCommand({ app, first = "systemd" }: { app: App; first?: RecipeName }): ReactNode {
  const [recipe, setRecipe] = useState(first);
  const steps = AGENT_RECIPES[recipe]({ name: app.name, format: app.format, origin: location.origin });
  return (
    <div className="w-2xl max-w-full space-y-3">
      <Segments label="Where the agent runs" choices={CHOICES} value={recipe} onChange={setRecipe} />
      {steps.map(({ label, instruction, text }) => (
        <div key={label} className="space-y-1.5">
          <p className="wrap-anywhere">{instruction}</p>
          <CopyBox label={label} text={text} />
        </div>
      ))}
    </div>
  );
}
