"use client";

import type { ReactNode } from "react";
import { toOptions, type Option } from "@/components/ui/field";
import type { Json } from "@/lib/domain/document/tree";
import { ROUTING_STRATEGIES } from "@/lib/domain/formats/native-vocabulary";
import { Choice, Columns, Quantity, Text } from "./fields";
import { useField } from "./form-context";
import { valueAt, type Path } from "./form-data";
import { ItemList } from "./item-list";

function named(values: Json | (Json | undefined)[] | undefined): Option[] {
  const all: unknown[] = Array.isArray(values) ? values : [];
  const names = all.filter((value) => typeof value === "string");
  return [...new Set(names)].map((value) => ({ value, label: value }));
}

function Target({ path, isWeighted }: { path: Path; isWeighted: boolean }): ReactNode {
  const providers = useField(["providers"]).items;
  const { value: target } = useField(path);
  const provider = providers.find((candidate) => valueAt(candidate, ["label"]) === valueAt(target, ["provider"]));
  return (
    <div className="grid grid-cols-2 gap-3 sm:grid-cols-[2fr_3fr_1fr]">
      <Choice
        path={[...path, "provider"]}
        label="Provider"
        options={named(providers.map((item) => valueAt(item, ["label"])))}
      />
      <Choice path={[...path, "model"]} label="Model" options={named(valueAt(provider, ["models"]))} />
      {(isWeighted || valueAt(target, ["weight"]) !== undefined) && (
        <Quantity path={[...path, "weight"]} label="Weight" />
      )}
    </div>
  );
}

function Group({ path }: { path: Path }): ReactNode {
  const isWeighted = useField([...path, "strategy"]).text === "weighted";
  const hint = isWeighted
    ? "Traffic is split by weight, which must total 100."
    : "Targets are tried from the top down.";
  return (
    <>
      <Columns>
        <Text path={[...path, "name"]} label="Name" isCode />
        <Choice path={[...path, "strategy"]} label="Strategy" options={toOptions(ROUTING_STRATEGIES)} hint={hint} />
      </Columns>
      <ItemList path={[...path, "targets"]} noun="target" blankItem={{}} isCompact>
        {(target) => <Target path={target} isWeighted={isWeighted} />}
      </ItemList>
    </>
  );
}

export function RoutingSection(): ReactNode {
  return (
    <ItemList
      path={["routing", "groups"]}
      noun="group"
      blankItem={{ strategy: "fallback", targets: [{}] }}
      empty="No routing groups yet."
    >
      {(path) => <Group path={path} />}
    </ItemList>
  );
}
