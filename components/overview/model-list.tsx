"use client";

import { Boxes, Ellipsis, SearchX } from "lucide-react";
import { useQueryState } from "nuqs";
import { useState, type ReactNode } from "react";
import { Button, IconButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { bindText, TextField } from "@/components/ui/field";
import { Menu, MenuItem } from "@/components/ui/menu";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { plural } from "@/lib/client/wording";
import { hideMarkers, joinParts, type Model, type Target } from "@/lib/domain/overview/overview";

export type ModelAction = { label: string; run: () => void };

const PAGE_SIZE = 20;
const MAX_TARGETS = 4;
/** Fewer are taken in at a glance. */
const MIN_MODELS_TO_SEARCH = 7;

function describeTarget({ provider, model, host, credential }: Target): string {
  const where = joinParts(
    [model === "*" ? "Any model" : model, provider && `from ${provider}`, host && `at ${host}`],
    " ",
  );
  return hideMarkers(joinParts([where, credential], " · "));
}

/** The actions are worked out only when the menu opens. */
function Actions({ list }: { list: () => ModelAction[] }): ReactNode {
  return list().map(({ label, run }) => (
    <MenuItem key={label} onSelect={run}>
      {label}
    </MenuItem>
  ));
}

function ModelRow({ model, listActions }: { model: Model; listActions: () => ModelAction[] }): ReactNode {
  const [isOpen, setIsOpen] = useState(false);
  const name = hideMarkers(model.name);
  const shown = isOpen ? model.targets : model.targets.slice(0, MAX_TARGETS);
  const hidden = model.targets.length - shown.length;
  return (
    <Row
      title={name === "*" ? "Any model" : <code>{name}</code>}
      badges={
        <>
          {model.note && <span className="text-xs text-muted">{hideMarkers(model.note)}</span>}
          <span className="-mr-2 ml-auto">
            <Menu trigger={<IconButton icon={Ellipsis} label={`Actions for ${name}`} />}>
              <Actions list={listActions} />
            </Menu>
          </span>
        </>
      }
      detail={
        <>
          {shown.map((target, index) => (
            <p key={index} className="pl-3 -indent-3">
              {describeTarget(target)}
            </p>
          ))}
          {hidden > 0 && (
            <button type="button" className="link min-h-6" onClick={() => setIsOpen(true)}>
              Show {plural(hidden, "more deployment")}
            </button>
          )}
        </>
      }
    />
  );
}

type ModelListProps = { models: Model[]; actions: ReactNode; listActions: (model: Model) => ModelAction[] };

export function ModelList({ models, actions, listActions }: ModelListProps): ReactNode {
  const [search, setSearch] = useQueryState("search");
  const [count, setCount] = useState(PAGE_SIZE);
  const words = (search ?? "").toLowerCase().split(/\s+/);
  const found = models.filter(({ name, targets }) => {
    const text = [name, ...targets.map(describeTarget)].join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  });
  return (
    <Card
      isFlush
      title="Models"
      description={models.length > 0 && `${plural(models.length, "name")} that callers can ask for`}
      actions={actions}
    >
      {(models.length >= MIN_MODELS_TO_SEARCH || search) && (
        <TextField
          type="search"
          label="Search models"
          isLabelHidden
          placeholder="Search by name, provider or host"
          className="border-b px-4 py-2"
          {...bindText(search, setSearch)}
        />
      )}
      {models.length === 0 && (
        <EmptyState icon={Boxes} title="No models">
          The file names none. The gateway may have some from its own database or from another file.
        </EmptyState>
      )}
      {models.length > 0 && found.length === 0 && <EmptyState icon={SearchX} title="No model matches" />}
      {found.length > 0 && (
        <ul aria-label="Models" className="divide-y">
          {found.slice(0, count).map((model) => (
            <ModelRow key={model.name} model={model} listActions={() => listActions(model)} />
          ))}
        </ul>
      )}
      {found.length > count && (
        <div className="flex items-center justify-between gap-3 border-t px-4 py-2 text-xs text-muted">
          {count} of {found.length}
          <Button size="small" onClick={() => setCount(count + 5 * PAGE_SIZE)}>
            Show more
          </Button>
        </div>
      )}
    </Card>
  );
}
