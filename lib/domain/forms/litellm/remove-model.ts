import { Field } from "@/lib/domain/document/field";
import type { Node } from "@/lib/domain/document/tree";
import { aliasesIn, modelNameCheck } from "@/lib/domain/findings/litellm/names";
import { REMOVE_MODEL, type ChangeForm, type Sheet } from "@/lib/domain/forms/form";
import { applyChange, remove, toNode } from "@/lib/domain/in-place/change";
import { FALLBACK_LISTS, listFallbacks } from "@/lib/domain/overview/litellm";
import { groupDeployments } from "@/lib/domain/routing/litellm";
import { describeDestination } from "./deployments";

type Mention = { at: Field; what: string };

const SECTIONS = ["router_settings", "litellm_settings"];

/** Returns a test for the names that lead nowhere without some deployments: theirs, their ids, or those under their wildcard. */
function findLostNames(config: Field, gone: Field[]): (name: string) => boolean {
  const rest = toNode(config.list("model_list").filter((one) => !gone.includes(one)));
  const after = new Field(applyChange(config.node, { path: ["model_list"], node: rest }) as Node, config.source);
  const [checkBefore, checkAfter] = [modelNameCheck(config, []), modelNameCheck(after, [])];
  const aliases = new Map(aliasesIn(config).map((alias) => [alias.name, (alias.get("model") ?? alias).text]));
  return (name) => {
    // One kind of alias may name one of the other kind.
    const meant = aliases.get(aliases.get(name)) ?? aliases.get(name) ?? name;
    return [...checkBefore(config, "", meant)].length === 0 && [...checkAfter(config, "", meant)].length > 0;
  };
}

function findInFallbacks(section: Field, isLost: (name: string) => boolean): Mention[] {
  const findTargets = (list: Field | undefined): Field[] => {
    const names = listFallbacks(list);
    return list?.items.filter((_, index) => isLost(names[index] ?? "")) ?? [];
  };
  const items = Object.keys(FALLBACK_LISTS).flatMap((list) => section.list(list));
  return [
    ...items.flatMap((item) => {
      const [source] = item.fields;
      const [name = "", targets] = [source?.name, findTargets(source)];
      const isEmptied = targets.length > 0 && targets.length === source?.items.length;
      const isWhole = isEmptied || (name !== "*" && isLost(name));
      return (isWhole ? [item] : targets).map((at) => ({
        at,
        what: `${isWhole ? "the fallbacks" : "a fallback"} of ${name}`,
      }));
    }),
    ...findTargets(section.get("default_fallbacks")).map((at) => ({ at, what: "a default fallback" })),
  ];
}

function removalSheet(config: Field, name: string, gone: Field[], isWhole: boolean): Sheet {
  const isLost = findLostNames(config, gone);
  const mentions = [
    ...SECTIONS.flatMap((section) => config.get(section) ?? []).flatMap((section) => findInFallbacks(section, isLost)),
    ...aliasesIn(config).flatMap((at) => (isLost(at.name ?? "") ? [{ at, what: `the alias ${at.name}` }] : [])),
  ];
  const removed = new Set([...gone, ...mentions.map(({ at }) => at)]);
  const isRemoved = (field: Field | undefined): boolean =>
    field !== undefined && (removed.has(field) || isRemoved(field.parent));
  const others = [...config.descendants()]
    .filter((field) => isWhole && (field.text === name || field.name === name) && !isRemoved(field))
    .filter((field) => field.name !== "model" || field.parent?.name !== "litellm_params")
    .map((field) => (field.text === name ? field.name : undefined) ?? field.parent?.name ?? "");
  return {
    inputs: [],
    notes: [
      isWhole
        ? `Calls to ${name} will no longer reach ${gone.map(describeDestination).join(" or ")}.`
        : `The other deployments of ${name} will take its traffic.`,
      mentions.length > 0 &&
        `These name it, and are removed with it: ${[...new Set(mentions.map(({ what }) => what))].join(", ")}.`,
      others.length > 0 &&
        `It is also named under ${[...new Set(others)].join(", ")}, which you may want to change in the file.`,
    ],
    // The mentions go first, because one may be an alias of the model's name.
    plan: () => ({
      changes: remove(...gone, ...mentions.map(({ at }) => at)),
      summary: isWhole ? `Remove the model ${name}` : `Remove a deployment of ${name}`,
    }),
  };
}

export const removeModel: ChangeForm = {
  ...REMOVE_MODEL,
  whyUnavailable: "This config has no model.",
  listSubjects: (config) =>
    [...groupDeployments(config)].flatMap(([name, deployments]) => [
      { label: name, model: name, open: () => removalSheet(config, name, deployments, true) },
      ...(deployments.length > 1 ? deployments : []).map((one) => ({
        label: `${name}, only ${describeDestination(one)}`,
        open: () => removalSheet(config, name, [one], false),
      })),
    ]),
};
