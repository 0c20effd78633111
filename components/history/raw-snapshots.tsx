"use client";

import { ChevronDown, ChevronRight } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { Snapshot } from "@/components/diff/text-diff";
import { CodeEditor } from "@/components/editor/code-editor";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";

export function RawSnapshots({ snapshots }: { snapshots: Snapshot[] }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <div className="space-y-3">
      <Button variant="quiet" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {isOpen ? <ChevronDown /> : <ChevronRight />} Raw snapshots
      </Button>
      {isOpen && (
        <div className="grid items-start gap-4 md:auto-cols-fr md:grid-flow-col">
          {snapshots.map(({ label, text }, index) => (
            <Card key={index} isFlush title={`${label}, redacted`}>
              <CodeEditor label={`Snapshot of ${label}`} value={text} />
            </Card>
          ))}
        </div>
      )}
    </div>
  );
}
