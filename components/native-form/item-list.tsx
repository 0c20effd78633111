"use client";

import { ArrowDown, ArrowUp, Plus, Trash2 } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Button, IconButton } from "@/components/ui/button";
import type { Json } from "@/lib/domain/document/tree";
import { useField, useIsEditable } from "./form-context";
import type { Path } from "./form-data";

type ItemListProps = {
  path: Path;
  noun: string;
  blankItem: Json;
  empty?: string;
  /** Items are single lines, without a box of their own. */
  isCompact?: boolean;
  children: (path: Path) => ReactNode;
};

/** A list of mappings, with buttons to add, move and remove them. */
export function ItemList({ path, noun, blankItem, empty, isCompact, children }: ItemListProps): ReactNode {
  const { items, error, set } = useField(path);
  const isEditable = useIsEditable();
  // Items have no lasting key, so their fields start afresh whenever positions shift.
  const [arrangement, setArrangement] = useState(0);

  function rearrange(next: Json[]): void {
    set(next);
    setArrangement(arrangement + 1);
  }
  const move = (item: Json, from: number, to: number): void =>
    rearrange(items.toSpliced(from, 1).toSpliced(to, 0, item));
  const name = (index: number): string => `${noun} ${index + 1}`;

  return (
    <div className="space-y-3">
      {items.length === 0 && empty && <p className="text-muted">{empty}</p>}
      {items.map((item, index) => (
        <div
          key={`${arrangement} ${index}`}
          role="group"
          aria-label={name(index)}
          className={`flex flex-col gap-x-2 sm:flex-row sm:items-start ${isCompact ? "" : "rounded-md border p-3"}`}
        >
          <div className="min-w-0 flex-1 space-y-3">{children([...path, index])}</div>
          {isEditable && (
            <div className="flex justify-end pt-1 sm:pt-5.5">
              <IconButton
                icon={ArrowUp}
                label={`Move ${name(index)} up`}
                whyDisabled={index === 0 && "It is first."}
                onClick={() => move(item, index, index - 1)}
              />
              <IconButton
                icon={ArrowDown}
                label={`Move ${name(index)} down`}
                whyDisabled={index === items.length - 1 && "It is last."}
                onClick={() => move(item, index, index + 1)}
              />
              <IconButton
                icon={Trash2}
                label={`Remove ${name(index)}`}
                onClick={() => rearrange(items.toSpliced(index, 1))}
              />
            </div>
          )}
        </div>
      ))}
      {error && <p className="text-xs text-bad">{error}</p>}
      {isEditable && (
        <Button size="small" onClick={() => set([...items, blankItem])}>
          <Plus /> Add {noun}
        </Button>
      )}
    </div>
  );
}
