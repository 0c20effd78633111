import { z } from "zod";
import type { DocumentFormat } from "@/lib/domain/document/format";
import type { SealedDocument } from "@/lib/domain/document/tree";
import type { Recognise } from "./assign-markers";
import type { SecretPaths } from "./find-secrets";
import { seal, type Sealed } from "./seal";
import { MIN_SEARCHED_LENGTH } from "./secret";

/** What a stored content holds in the clear that today's rules would seal. */
export type Survey = { paths: string[]; values: string[] };

function sealAgain(
  document: SealedDocument,
  format: DocumentFormat,
  secretPaths: SecretPaths,
  recognise?: Recognise,
): Sealed {
  return seal(document, {
    // What is stored is not judged again, and keeps its order, so that the delivered bytes stay the same.
    format: { ...format, schema: z.unknown(), isCanonical: false },
    secretPaths,
    registry: new Set(),
    markerPlaces: new Map(),
    isStored: true,
    recognise,
  });
}

/** Survey all contents before resealing any: a secret that is found in one may stand elsewhere in another, as in a comment. */
export function surveySecrets(document: SealedDocument, format: DocumentFormat, secretPaths: SecretPaths): Survey {
  const { newSecrets, sealedValues } = sealAgain(document, format, secretPaths);
  return {
    paths: sealedValues.map(({ path = "a comment" }) => path),
    values: [...newSecrets.values()].map(({ text }) => text).filter(({ length }) => length >= MIN_SEARCHED_LENGTH),
  };
}

/** One secret gets one marker in all contents, so that no version seems to have rotated it. */
export function reseal(
  document: SealedDocument,
  format: DocumentFormat,
  secretPaths: SecretPaths,
  earlierMarkers: ReadonlyMap<string, string>,
): { sealed: Sealed; markers: Map<string, string> } {
  const markers = new Map(earlierMarkers);
  const sealed = sealAgain(document, format, secretPaths, (secret) =>
    [markers.get(JSON.stringify(secret)) ?? []].flat(),
  );
  for (const [id, secret] of sealed.newSecrets) markers.set(JSON.stringify(secret), id);
  return { sealed, markers };
}
