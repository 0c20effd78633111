import type { Scalar, ScalarValue } from "@/lib/domain/document/tree";
import { readPlainScalar } from "@/lib/domain/document/yaml-scalars";
import type { Format } from "@/lib/domain/formats/format";
import { findMarkers, replaceMarkers, soleMarkerId } from "./markers";
import { quoted, rewrite, type Rewrite } from "./rewrite";
import { markerUses, type SealedDocument, type Secret } from "./secret";

function escaped(text: string): string {
  return quoted(text).slice(1, -1);
}

/** A secret must not end the comment that it stands in. */
function withinComment({ text }: Secret, comment: string): string {
  if (comment.startsWith("/*")) return text.replaceAll("*/", "*\\/");
  return /[^\P{Cc}\t]|[\u2028\u2029]/u.test(text) ? escaped(text) : text;
}

function valueOf({ text, isNumber }: Secret): ScalarValue {
  return isNumber ? readPlainScalar(text, "core") : text;
}

function openScalar(scalar: Scalar, secretOf: (id: string) => Secret): Rewrite {
  const sealed = String(scalar.value);
  if (scalar.style === "comment") return { value: replaceMarkers(sealed, (id) => withinComment(secretOf(id), sealed)) };

  const soleId = soleMarkerId(sealed);
  if (soleId) {
    const secret = secretOf(soleId);
    return {
      value: valueOf(secret),
      spelling: secret.spelling && "whole" in secret.spelling ? secret.spelling.whole : undefined,
    };
  }
  const spelling = findMarkers(sealed).map((marker) => {
    const { text, spelling: written } = secretOf(marker.id);
    if (written && "part" in written) return { ...marker, text: written.part };
    return { ...marker, text: scalar.style === "double" ? escaped(text) : text };
  });
  return { value: replaceMarkers(sealed, (id) => secretOf(id).text), spelling };
}

/** The file as the gateway needs it, with each marker replaced by its secret. */
export function open(document: SealedDocument, format: Format, secrets: ReadonlyMap<string, Secret>): string {
  function secretOf(id: string): Secret {
    const secret = secrets.get(id);
    if (!secret) throw new Error(`The secret behind marker ${id} is missing`);
    return secret;
  }
  const scalars = new Set(markerUses(document).map(({ location }) => location.node));
  return rewrite(document, format.syntax, new Map([...scalars].map((node) => [node, openScalar(node, secretOf)]))).text;
}
