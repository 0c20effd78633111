import { MISSPELT_ENVIRON } from "@/lib/domain/secrets/references";

export type ForeignReference = {
  variable: string;
  /** A shell or a template engine may fill it in before the gateway reads the file. */
  isTemplate: boolean;
};

const MAX_LENGTH = 2000;
const OWN = { litellm: /^os\.environ\/\S+$/, bifrost: /^env\.\w+$/ };

const TEMPLATES = [
  /\$\{(?:env:)?([A-Za-z_][\w.]*)[^{}]*\}/,
  /\$\(([A-Z_][A-Z\d_]*)\)/,
  /(?<![\w$])\$([A-Z_][A-Z\d_]+)(?![a-z\d:])/,
  /^\$?\{\{[^{}]*?(\w+)["'\s)\]]*\}\}$/,
  /^%([A-Z_][A-Z\d_]*)%$/,
];
const LOOKUPS = [new RegExp(`^${MISSPELT_ENVIRON.source}$`, "i"), /^(?:os\.|process\.|\$)?env[./:]([A-Z_][A-Z\d_]*)$/];

/** The variable that a value means to name, when the gateway would take its spelling for the value itself. */
export function foreignReference(text: string, own?: keyof typeof OWN): ForeignReference | undefined {
  if (text.length > MAX_LENGTH || (own && OWN[own].test(text))) return undefined;
  const bare = text.replace(/^Bearer +/i, "");
  if (own && OWN[own].test(bare)) return undefined;
  for (const pattern of [...LOOKUPS, ...TEMPLATES]) {
    const variable = pattern.exec(bare)?.slice(1).find(Boolean);
    if (variable) return { variable, isTemplate: TEMPLATES.includes(pattern) };
  }
  return undefined;
}
