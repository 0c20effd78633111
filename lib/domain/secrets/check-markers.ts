import { placeOf } from "@/lib/domain/document/paths";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { forEachScalar, isComment, type Location } from "@/lib/domain/document/walk";
import { MAX_PROBLEMS } from "@/lib/domain/errors";
import type { Found } from "./find-secrets";
import { findMarkers, withStandIns, type Span } from "./markers";
import { markerUses } from "./secret";

/** For each marker of an app, the places where its secret has stood. */
export type MarkerPlaces = ReadonlyMap<string, readonly string[]>;

/** `visit` counts the scalars that `forEachScalar` has reached, from 1. */
export type MarkerFault = { visit: number; message: string };

const ALTERED = "This marker was altered. Send it back unchanged and in quotes, or replace all of it with the secret.";
const JOINED = "Text is joined to a marker. Keep the marker alone, or replace all of it with the new secret.";
const UNKNOWN = "This marker stands for no secret of this app. Replace it with the secret.";
const MOVED = "This marker's secret never stood at this path. Type the secret here instead.";

const BROKEN_MARKER = /REDACTED: ?[\da-f]{6}/i;
const BROKEN_MARKER_AS_SECRET = /\[ ?REDACTED|REDACTED ?[:\]]/i;
const KEY_CHARACTER = /[A-Za-z\d_]/;

function isJoined(value: string, markers: Span[], secrets: Span[]): boolean {
  let next = 0;
  return markers.some(({ start, end }) => {
    while ((secrets[next]?.end ?? Infinity) <= start) next += 1;
    const secret = secrets[next];
    const isInsideLongerSecret =
      secret !== undefined && secret.start < end && (secret.start < start || secret.end > end);
    return isInsideLongerSecret || KEY_CHARACTER.test(value.charAt(end));
  });
}

function spellingFault(scalar: Scalar, found: Found | undefined, isUnchanged: boolean): string | undefined {
  const { value } = scalar;
  if (typeof value !== "string" || isUnchanged) return undefined;
  const rest = withStandIns(value);
  const secrets = found?.spans ?? [];
  if (
    BROKEN_MARKER.test(rest) ||
    secrets.some(({ start, end }) => BROKEN_MARKER_AS_SECRET.test(rest.slice(start, end)))
  ) {
    return ALTERED;
  }
  return isJoined(value, findMarkers(value), secrets) ? JOINED : undefined;
}

/** Whatever would let a marker become a credential, or carry its secret to where it could be read. */
export function markerFaults(
  document: Document,
  found: Map<Scalar, Found>,
  places: MarkerPlaces,
  live: Document | undefined,
): MarkerFault[] {
  const liveValues = new Set(live && markerUses(live).map(({ location }) => location.node.value));
  const faults: MarkerFault[] = [];
  const reported = new Set<Scalar>();

  function faultAt(location: Location<Scalar>): string | undefined {
    const { node } = location;
    const markers = findMarkers(node.value);
    if (markers.some(({ id }) => !places.has(id))) return UNKNOWN;
    // Commenting a setting out is fine: no gateway reads a comment.
    if (markers.length > 0 && !isComment(location)) {
      const place = placeOf(location);
      if (markers.some(({ id }) => !places.get(id)?.includes(place))) return MOVED;
    }
    return spellingFault(node, found.get(node), liveValues.has(node.value));
  }

  let visit = 0;
  forEachScalar(document, (location) => {
    const { node } = location;
    visit += 1;
    if (faults.length >= MAX_PROBLEMS || reported.has(node)) return;
    if (typeof node.value !== "string" || !/redacted/i.test(node.value)) return;
    const message = faultAt(location);
    if (!message) return;
    reported.add(node);
    faults.push({ visit, message });
  });
  return faults;
}
