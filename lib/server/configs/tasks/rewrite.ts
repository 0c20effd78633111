import { portkeyConfig, type Patterns } from "@/lib/domain/delivery/portkey-config";
import type { SealedText } from "@/lib/domain/document/tree";
import { selectedCategories } from "@/lib/domain/document/validate";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import type { NativeConfig } from "@/lib/domain/formats/native-schema";
import { conflictRefusal, merge } from "@/lib/domain/merge/merge";
import type { Resolutions } from "@/lib/domain/merge/merge-data";
import type { SecretPaths } from "@/lib/domain/secrets/find-secrets";
import { keepCurrentSecrets } from "@/lib/domain/secrets/keep-current";
import { open } from "@/lib/domain/secrets/open";
import { reseal, surveySecrets, type Survey } from "@/lib/domain/secrets/reseal";
import { markerIds } from "@/lib/domain/secrets/secret";
import { describeChange } from "./describe-change";
import type { Stored } from "./inspect";
import { parseStored } from "./parse-stored";
import type { StorableChange } from "./prepare";
import { decryptSecrets, secretRows, type VaultKeys } from "./secret-rows";

type Versions = Record<"base" | "live" | "proposed", SealedText>;

export function mergeVersions(input: Versions & { format: FormatName; resolutions?: Resolutions }): SealedText {
  const read = (side: keyof Versions): ReturnType<typeof parseStored> => parseStored(input.format, input[side]);
  const versions = { base: read("base"), live: read("live"), proposed: read("proposed") };
  const { text, conflicts } = merge(versions, FORMATS[input.format], input.resolutions);
  if (conflicts) throw conflictRefusal(conflicts);
  return text as SealedText;
}

export function withCurrentSecrets({ format, text, live }: Stored & { live: SealedText }): SealedText {
  return keepCurrentSecrets(parseStored(format, live), parseStored(format, text), FORMATS[format]).text as SealedText;
}

/** The file with its secrets in it, or with `patterns`, a native config as Portkey needs it. */
export function openConfig(input: Stored & { keys: VaultKeys; ciphertexts: string; patterns?: Patterns }): {
  body: string;
  secretCount: number;
} {
  const [document, format] = [parseStored(input.format, input.text), FORMATS[input.format]];
  const text = open(document, format, decryptSecrets(input.keys, input.ciphertexts));
  const selected = new Set(selectedCategories(document, format));
  const patterns = input.patterns && new Map([...input.patterns].filter(([id]) => selected.has(id)));
  return {
    body: patterns ? portkeyConfig(JSON.parse(text) as NativeConfig, patterns) : text,
    secretCount: markerIds(document).length,
  };
}

export function survey({ format, text, secretPaths }: Stored & { secretPaths: SecretPaths }): Survey {
  return surveySecrets(parseStored(format, text), FORMATS[format], secretPaths);
}

/** `markers` holds those that earlier contents gave to the secrets that are being sealed, and is returned with this one's. */
export function resealContent(
  input: Stored & {
    base: SealedText | undefined;
    secretPaths: SecretPaths;
    keys: VaultKeys;
    markers: ReadonlyMap<string, string>;
  },
): { change: StorableChange; markers: Map<string, string> } {
  const { format, base } = input;
  const { sealed, markers } = reseal(
    parseStored(format, input.text),
    FORMATS[format],
    input.secretPaths,
    input.markers,
  );
  const change = describeChange(format, base === undefined ? undefined : parseStored(format, base), sealed.document);
  return { change: { ...change, secrets: secretRows(input.keys, sealed, new Map()) }, markers };
}
