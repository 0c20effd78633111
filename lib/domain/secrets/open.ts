import type { DocumentFormat } from "@/lib/domain/document/format";
import { findMarkers, replaceMarkers, soleMarkerId } from "@/lib/domain/document/markers";
import type { Scalar, ScalarValue, SealedDocument } from "@/lib/domain/document/tree";
import { readPlainScalar } from "@/lib/domain/document/yaml-scalars";
import { quoted, rewrite, type Rewrite } from "./rewrite";
import { markerUses, type Secret } from "./secret";

function escaped(text: string): string {
  return quoted(text).slice(1, -1);
}

/** A secret must not end the comment that it stands in. */
function withinComment({ text }: Secret, comment: string): string {
  if (comment.startsWith("/*")) return text.replaceAll("*/", "*\\/");
  return /[^\P{Cc}\t]|[\u2028\u2029]/u.test(text) ? escaped(text) : text;
}

function typedValue({ text, isNumber }: Secret): ScalarValue {
  return isNumber ? readPlainScalar(text, "core") : text;
}

function openScalar(scalar: Scalar, findSecret: (id: string) => Secret): Rewrite {
  const sealed = String(scalar.value);
  if (scalar.style === "comment")
    return { value: replaceMarkers(sealed, (id) => withinComment(findSecret(id), sealed)) };

  const soleId = soleMarkerId(sealed);
  if (soleId) {
    const secret = findSecret(soleId);
    return {
      value: typedValue(secret),
      spelling: secret.spelling && "whole" in secret.spelling ? secret.spelling.whole : undefined,
    };
  }
  const spelling = findMarkers(sealed).map((marker) => {
    const { text, spelling: written } = findSecret(marker.id);
    if (written && "part" in written) return { ...marker, text: written.part };
    return { ...marker, text: scalar.style === "double" ? escaped(text) : text };
  });
  return { value: replaceMarkers(sealed, (id) => findSecret(id).text), spelling };
}

/** The file as the gateway needs it, with each marker replaced by its secret. */
export function open(document: SealedDocument, format: DocumentFormat, secrets: ReadonlyMap<string, Secret>): string {
  function findSecret(id: string): Secret {
    const secret = secrets.get(id);
    if (!secret) throw new Error(`The secret behind marker ${id} is missing`);
    return secret;
  }
  const scalars = new Set(markerUses(document).map(({ location }) => location.node));
  return rewrite(document, format.syntax, new Map([...scalars].map((node) => [node, openScalar(node, findSecret)])))
    .text;
}
