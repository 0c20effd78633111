"use client";

import { useState, type ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Row } from "@/components/ui/row";
import { hideMarkers, type Fact } from "@/lib/domain/overview/overview";

const MAX_FACTS = 6;

type FactCardProps = { title: string; facts: Fact[]; empty: string; actions?: ReactNode };

export function FactCard({ title, facts, empty, actions }: FactCardProps): ReactNode {
  const [isOpen, setIsOpen] = useState(false);
  const shown = isOpen ? facts : facts.slice(0, MAX_FACTS);
  return (
    <Card isFlush title={title} actions={actions}>
      {facts.length === 0 ? (
        <p className="px-4 py-3 text-muted">{empty}</p>
      ) : (
        <ul aria-label={title} className="divide-y">
          {shown.map(({ name, detail, isOn }, index) => (
            <Row
              key={index}
              title={name === "*" ? "Any model" : hideMarkers(name)}
              badges={isOn !== undefined && <Badge tone={isOn ? "good" : "neutral"}>{isOn ? "On" : "Off"}</Badge>}
              detail={hideMarkers(detail)}
            />
          ))}
        </ul>
      )}
      {shown.length < facts.length && (
        <div className="border-t px-4 py-2">
          <Button size="small" onClick={() => setIsOpen(true)}>
            Show all {facts.length}
          </Button>
        </div>
      )}
    </Card>
  );
}
