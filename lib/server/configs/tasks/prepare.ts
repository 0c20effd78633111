import { parse } from "@/lib/domain/document/parse";
import { normaliseText } from "@/lib/domain/document/text";
import type { SealedText } from "@/lib/domain/document/tree";
import type { Problem } from "@/lib/domain/errors";
import { findFindingsAsSent, listNumericMarkers } from "@/lib/domain/findings/find-findings";
import type { Finding } from "@/lib/domain/findings/finding";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import { portkey } from "@/lib/domain/formats/portkey";
import type { Evaluation } from "@/lib/domain/policies/expression";
import { judge } from "@/lib/domain/policies/judge";
import { NO_SECRET_PATHS, type SecretPaths } from "@/lib/domain/secrets/find-secrets";
import { seal, type SealedValue } from "@/lib/domain/secrets/seal";
import { markerIds, type Secret } from "@/lib/domain/secrets/secret";
import { describeChange, type DescribedChange } from "./describe-change";
import type { Judging } from "./judge";
import { parseStored, remember } from "./parse-stored";
import { recogniser, secretRows, type KnownMarker, type SecretRows, type VaultKeys } from "./secret-rows";

/** `numericMarkers` has those of its secrets that are not stored yet, too. */
export type StorableChange = DescribedChange & { secrets?: SecretRows; numericMarkers?: ReadonlySet<string> };

/** A content that is sealed, valid and compared with its base: all the slow work, done before any lock is taken. */
export type PreparedChange = StorableChange & {
  sealedValues: SealedValue[];
  warnings: Problem[];
  findings: Finding[]; /** Those of `judging`, unless the risks have yet to be measured. */
  evaluations?: Evaluation[];
};

type Proposal = {
  format: FormatName;
  content: string;
  live: SealedText | undefined;
  /** Whether the content comes from the history, where it was checked when it was stored. */
  isStored: boolean;
  secretPaths: SecretPaths;
  categories: string[];
  keys: VaultKeys;
  /** The app's rows for the markers of both texts, as JSON. */
  knownMarkers: string;
  /** Whether a typed secret may get the marker that the same value already has. */
  mayRecognise: boolean;
  supplied?: ReadonlyMap<string, Secret>;
  /** A save need not wait for them. */
  withFindings?: boolean;
  judging?: Judging;
};

/** The only way from a caller's text to something that can be stored: parse, seal and check, compare, encrypt. */
export function prepare(proposal: Proposal): PreparedChange {
  const { format: name, content, isStored, keys, judging } = proposal;
  const format = FORMATS[name];
  const live = proposal.live === undefined ? undefined : parseStored(name, proposal.live);
  const sent = isStored ? parseStored(name, content as SealedText) : parse(normaliseText(content), format.syntax);

  const known = JSON.parse(proposal.knownMarkers) as KnownMarker[];
  const liveIds = new Set(live && markerIds(live));
  const liveMarkers = known.filter(({ marker }) => liveIds.has(marker));
  const markerPlaces = new Map(known.map(({ marker, places }) => [marker, places]));
  const sealed = seal(sent, {
    format,
    live,
    isStored,
    markerPlaces,
    supplied: proposal.supplied,
    secretPaths: proposal.secretPaths,
    registry: new Set(proposal.categories),
    recognise: proposal.mayRecognise ? recogniser(keys, liveMarkers) : undefined,
  });

  const change = describeChange(name, live, remember(name, sealed.document), { newSecrets: sealed.newSecrets });
  const numericMarkers = listNumericMarkers(
    sealed,
    known.filter(({ isNumber }) => isNumber).map(({ marker }) => marker),
  );
  const judged = live && {
    format,
    read: () => ({ before: live, after: sealed.document }),
    risks: change.risks,
    numericMarkers,
  };
  return {
    ...change,
    numericMarkers,
    evaluations:
      judging && judged && !change.changesRoutes
        ? judge(judging.rules, judged, judging.circumstances, judging.budget)
        : undefined,
    secrets: secretRows(keys, sealed, markerPlaces),
    sealedValues: sealed.sealedValues,
    warnings: sealed.warnings,
    findings: proposal.withFindings ? findFindingsAsSent(live, sealed, format, numericMarkers) : [],
  };
}

/** A rendering is one line, which would make a useless diff. */
function spread(json: string): string {
  parse(json, "json");
  return `${JSON.stringify(JSON.parse(json), null, 2)}\n`;
}

/** A rendering is no version of the app, so both sides are sealed with markers that are never stored. */
export function prepareRenderingEdit({ delivered, edited }: { delivered: string; edited: string }): {
  base: SealedText;
  change: StorableChange;
} {
  const options = {
    format: portkey,
    secretPaths: NO_SECRET_PATHS,
    registry: new Set<string>(),
    markerPlaces: new Map(),
    isStored: true,
  };
  const { document: live, newSecrets } = seal(parse(spread(delivered), "json"), options);
  const recognise = ({ text }: Secret): string[] =>
    [...newSecrets].filter(([, secret]) => secret.text === text).map(([id]) => id);
  const { document } = seal(parse(spread(normaliseText(edited)), "json"), { ...options, live, recognise });
  return { base: live.text, change: describeChange("portkey", live, document) };
}
