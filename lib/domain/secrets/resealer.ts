import { z } from "zod";
import type { Format } from "@/lib/domain/formats/format";
import type { SecretPaths } from "./find-secrets";
import { seal, type Sealed } from "./seal";
import { SHORTEST_SEARCHED, type SealedDocument } from "./secret";

/** Seals all of an app's stored contents again. Show it each of them with `survey`, and only then `reseal` them. */
export class Resealer {
  readonly paths = new Set<string>();
  private readonly values = new Set<string>();
  private readonly markers = new Map<string, string>();

  constructor(
    private readonly format: Format,
    private readonly secretPaths: SecretPaths,
  ) {}

  /** A secret that is found in one content may stand somewhere else in another, as in a comment. */
  survey(document: SealedDocument): void {
    const { newSecrets, sealedValues } = this.sealWith(document, this.secretPaths);
    for (const { text } of newSecrets.values()) if (text.length >= SHORTEST_SEARCHED) this.values.add(text);
    for (const { path = "a comment" } of sealedValues) this.paths.add(path);
  }

  /** One secret gets one marker in all contents, so that no version seems to have rotated it. */
  reseal(document: SealedDocument): Sealed {
    const sealed = this.sealWith(document, {
      ...this.secretPaths,
      values: [...this.values, ...(this.secretPaths.values ?? [])],
    });
    for (const [id, secret] of sealed.newSecrets) this.markers.set(JSON.stringify(secret), id);
    return sealed;
  }

  private sealWith(document: SealedDocument, secretPaths: SecretPaths): Sealed {
    return seal(document, {
      // What is stored is not judged again, and keeps its order, so that the delivered bytes stay the same.
      format: { ...this.format, schema: z.unknown(), isCanonical: false },
      secretPaths,
      registry: new Set(),
      markerPlaces: new Map(),
      isStored: true,
      recognise: (secret) => [this.markers.get(JSON.stringify(secret)) ?? []].flat(),
    });
  }
}
