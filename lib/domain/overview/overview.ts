import type { Field } from "@/lib/domain/document/field";
import { replaceMarkers } from "@/lib/domain/document/markers";
import type { Node } from "@/lib/domain/document/tree";
import { hostAt, VENDOR_HOSTS } from "@/lib/domain/risks/addresses";

/** Where a call is sent. `credential` names the key, and never holds it. */
export type Target = { provider?: string; model?: string; host?: string; credential?: string; limits?: string };

export type Model = { name: string; targets: Target[]; note?: string; isEmbedding?: boolean };

export type Fact = { name: string; detail: string; isOn?: boolean };

/** What a config does, for someone who does not know its file. */
export type Overview = {
  models: Model[];
  fallbacks: Fact[];
  limits: Fact[];
  guardrails: Fact[];
  /** What a call sends beside its body, if that is not a bearer key: a header, and the variable that holds its value. */
  header?: { name: string; variable: string; meaning: string };
};

export const hideMarkers = (text: string): string => replaceMarkers(text, () => "…");

export const joinParts = (parts: (string | false | undefined)[], separator = ", "): string =>
  parts.filter(Boolean).join(separator);

/** The texts of a list, or the one text that stands in its place. */
export function listTexts(field: Field | undefined): string[] {
  return (field?.type === "list" ? field.items : [field]).flatMap((item) => item?.text ?? []);
}

/** A key that was typed into a draft is not sealed yet, so only what is plainly a variable's name is shown. */
export function describeCredential(field: Field | undefined): string | undefined {
  if (!field || field.text === "") return undefined;
  const variable = /^(?:os\.environ\/|env\.|\$\{)(\w+)\}?$/.exec(field.text ?? "")?.[1];
  return variable ? `variable ${variable}` : `${field.name} in the file`;
}

/** The host of an address, or the usual one of a vendor that is given by name. */
export function describeHost(address: Node | string | undefined): string | undefined {
  if (typeof address === "string") return VENDOR_HOSTS.get(address);
  return hostAt(address)
    ?.replace(/^.*@/, "")
    .replace(/^(?:os\.environ\/|env\.)/, "the host in ");
}

const AMOUNTS = new Intl.NumberFormat("en", { maximumFractionDigits: 20 });

export function describeAmount(field: Field | undefined, unit: string): string | undefined {
  if (field?.text === undefined) return undefined;
  const amount = field.type === "number" ? Number(field.text) : NaN;
  return `${Number.isNaN(amount) ? field.text : AMOUNTS.format(amount)} ${amount === 1 ? unit.replace(/s\b/, "") : unit}`;
}

export function describeRate(amount: Field | undefined, unit: string, period: Field | undefined): string | undefined {
  return describeAmount(amount, period?.text ? `${unit} every ${period.text}` : unit);
}
