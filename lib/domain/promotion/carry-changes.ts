import type { DocumentFormat } from "@/lib/domain/document/format";
import { markerFor, markerIdsInText, newMarkerId, soleMarkerId } from "@/lib/domain/document/markers";
import { parse } from "@/lib/domain/document/parse";
import { PathWriter } from "@/lib/domain/document/paths";
import type { Scalar } from "@/lib/domain/document/tree";
import { readPlainScalar } from "@/lib/domain/document/yaml-scalars";
import { invalidConfig } from "@/lib/domain/errors";
import { merge, type Versions } from "@/lib/domain/merge/merge";
import type { Conflict, Resolutions } from "@/lib/domain/merge/merge-data";
import { expand } from "@/lib/domain/nested/expand";
import { ANY_GATEWAY_SECRETS } from "@/lib/domain/secrets/gateway-rules";
import { referenceTest } from "@/lib/domain/secrets/references";
import { quoted } from "@/lib/domain/secrets/rewrite";
import { markerUses, type MarkerUse, type Secret } from "@/lib/domain/secrets/secret";
import { replaceUses } from "./replace-uses";
import { translateMarkers } from "./translate-markers";

/** A secret that the source added. `isPart` says that it is only a part of its field, such as the password in a URL. */
export type NeededSecret = { path: string; isPart: boolean };

export type Carried =
  | { conflicts: Conflict[]; text?: undefined }
  | { conflicts?: undefined; text: string; needed: NeededSecret[]; supplied: Map<string, Secret> };

type Choices = { resolutions?: Resolutions; secrets?: Readonly<Record<string, string>> };

const STAND_IN = "not-given-yet";
const PLAIN_WORD = /^[\w+/=.][\w+/=.~@-]*$/;

/** Delivery puts a secret into a nested config as it is, so it is stored as that config has to spell it. */
function spellInHost({ origin, style }: Scalar, text: string, isWhole: boolean): string | undefined {
  if (!origin?.host) return text;
  const isOneLine = !/[\p{Cc}\u2028\u2029]/u.test(text);
  const isPlain = PLAIN_WORD.test(text) && (!isWhole || readPlainScalar(text, "pyyaml") === text);
  const spellings: Partial<Record<Scalar["style"], string | false>> = {
    double: quoted(text).slice(1, -1),
    single: isOneLine && text.replaceAll("'", "''"),
    block: isOneLine && text,
    plain: isPlain && readPlainScalar(text, "core") === text ? text : isWhole ? quoted(text) : isPlain && text,
  };
  const spelling = spellings[style];
  return spelling ? spellInHost(origin.host, spelling, false) : undefined;
}

/**
 * The target's live config with the changes between two versions of the source. Each secret that the source added gets a
 * new marker, and `supplied` says what it stands for: the value in `secrets`, or a stand-in that serves a preview.
 */
export function carryChanges(versions: Versions, format: DocumentFormat, choices: Choices = {}): Carried {
  const { text, conflicts } = merge(translateMarkers(versions, format), format, choices.resolutions);
  if (conflicts) return { conflicts };
  const merged = parse(text, format.syntax);
  const own = new Set(markerIdsInText(versions.live.text));
  const values = new Map(Object.entries(choices.secrets ?? {}));
  const isReference = referenceTest(ANY_GATEWAY_SECRETS.references);
  const paths = new PathWriter(format.identify);
  const needed: NeededSecret[] = [];
  const supplied = new Map<string, Secret>();
  const markers = new Map<MarkerUse, string>();
  const seen = new Map<Scalar, Set<number>>();
  const counts = new Map<string, number>();

  for (const use of markerUses(expand(merged, format))) {
    const { node } = use.location;
    const starts = seen.get(node) ?? new Set<number>();
    if (own.has(use.id) || starts.has(use.span.start)) continue;
    seen.set(node, starts.add(use.span.start));
    const field = paths.pathOf(use.location);
    const count = (counts.get(field) ?? 0) + 1;
    counts.set(field, count);
    const path = count > 1 ? `${field}#${count}` : field;
    const isPart = soleMarkerId(node.value) === undefined;
    const value = values.get(path) ?? STAND_IN;
    needed.push({ path, isPart });
    // The gateway would follow a reference even if it were sealed, and reviewers could not see where to.
    if (!isPart && isReference(value)) {
      if (!(node.style === "plain" ? PLAIN_WORD : /^[^"'\\\n]+$/).test(value))
        throw invalidConfig({
          path,
          message: "This reference cannot be written here. Promote it with a key, and amend the request.",
        });
      markers.set(use, value);
      continue;
    }
    const spelling = spellInHost(node, value, !isPart);
    if (spelling === undefined)
      throw invalidConfig({
        path,
        message: "This secret needs double quotes around its field. Add them in the source.",
      });
    const id = newMarkerId();
    supplied.set(id, { text: spelling });
    markers.set(use, markerFor(id));
  }

  const result = replaceUses(merged, format.syntax, markers).text;
  if (markerIdsInText(result).some((id) => !own.has(id) && !supplied.has(id)))
    throw invalidConfig({ message: "The source has a secret in a place where it cannot be left out." });
  return { text: result, needed, supplied };
}
