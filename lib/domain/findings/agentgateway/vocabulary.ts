import vocabulary from "./vocabulary.json" with { type: "json" };

/** What agentgateway takes at one place. Where it takes several forms, the shape allows what any of them does. */
export type Shape = {
  /** `any`, or simple types joined by `|`. */
  type: string;
  /** The only texts that it takes, with spaces between them. */
  choices?: string;
  max?: number;
  /** These three give the names of other shapes. `entries` is for a mapping whose keys are freely chosen. */
  items?: string;
  entries?: string;
  fields?: Record<string, string>;
  /** It needs all the fields of at least one of these. */
  needs?: string[];
  /** An unknown key is ignored here, and not refused. */
  isOpen?: boolean;
};

const SHAPES: Partial<Record<string, Shape>> = vocabulary;

/** A simple type is its own name. */
export const findShape = (name: string): Shape => SHAPES[name] ?? { type: name };

export const ROOT_SHAPE = findShape("root");

export function fieldShape({ fields = {}, entries }: Shape, name: string): Shape | undefined {
  const inner = Object.hasOwn(fields, name) ? fields[name] : entries;
  return inner === undefined ? undefined : findShape(inner);
}
