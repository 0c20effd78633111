import { remembered } from "@/lib/domain/collections";
import { findShapes } from "./shapes";

/** LiteLLM's `os.environ/NAME`, as Python would write it or a hand would slip. */
export const MISSPELT_ENVIRON =
  /(?:(?:os[._ ]?)?environ(?:ment)?|(?:os\.)?getenv|os\.e[a-z]{3,8})(?:\.get)?(?:[./:\\ ]+(\w+)|[[(]["']?(\w+)["']?[\])])/;

/** Spellings that mean "look it up elsewhere" in most tools. One with a literal default is not among them. */
const COMMON_REFERENCES = [
  /os\.environ\/(?:[\w./-]+[,;]?|\$\{?\w+\}?)/,
  // A gateway that does not know one of these takes it for the key itself. It stays readable, so that its finding does.
  MISSPELT_ENVIRON,
  /(?:os\.|process\.|\$)?env[./:][A-Z_][A-Z\d_]*/,
  /%[A-Z_][A-Z\d_]*%/,
  // Compose writes a second dollar sign for a variable that the container is to fill in.
  /\$?\$\{[A-Za-z_][\w.]*(?::?-|:?\?[^}]*)?\}/,
  /\$\{env:\w+\}/,
  /\$\([A-Z_][A-Z\d_]*\)/,
  /\$?\$[A-Z_][A-Z\d_]*/,
  /\$?\{\{\{?(?![^{}]*default)[^{}]+\}?\}\}/,
  /\{vault:\/\/[^{}\s]+\}/,
  // Argo CD's Vault plugin, Bank-Vaults, vals and 1Password.
  /<path:[\w./-]+#[\w.#-]+>/,
  /vault:[\w.-]+\/[\w./-]+#[\w.#-]+/,
  /ref\+[a-z\d]+:\/\/[\w./#?&=+-]+/,
  /op:\/\/[\w .-]+(?:\/[\w .-]+){2,3}/,
];

const KEY_FILE =
  /^(?:[\w.~-]*(?:\/[\w.@-]+)*\.(?:json|pem|key|crt|p12|ya?ml)|\/(?:run|var|etc|mnt|secrets)(?:\/[\w.-]+)+)$/;
const MAX_REFERENCE_LENGTH = 500;

export type IsReference = (value: string) => boolean;

/** Returns a test for values that only point at secrets: references, alone or joined by colons, and paths of key files. */
export const referenceTest = remembered((ownReferences: RegExp[]): IsReference => {
  const one = `(?:${[...COMMON_REFERENCES, ...ownReferences].map((reference) => reference.source).join("|")})`;
  const whole = new RegExp(`^(?:(?:[Bb]earer|[Bb]asic|[Tt]oken) +)?${one}(?::${one}){0,3}$`);
  return (value) =>
    value.length <= MAX_REFERENCE_LENGTH &&
    (whole.test(value) || KEY_FILE.test(value)) &&
    findShapes(value).length === 0;
});
