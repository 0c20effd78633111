import { addToGroup } from "@/lib/domain/collections";
import { findMarkers, withStandIns, type Span } from "@/lib/domain/document/markers";
import { toPlace } from "@/lib/domain/document/paths";
import type { Document, Scalar } from "@/lib/domain/document/tree";
import { forEachScalar, isComment, type Location } from "@/lib/domain/document/walk";
import { MAX_PROBLEMS } from "@/lib/domain/errors";
import { hostAround } from "@/lib/domain/nested/hosts";
import { fitsQuoting, isInside, isNamePlace, namePlace, type MarkerPlaces } from "./places";
import { markerUses } from "./secret";

export type MarkerFault = { location: Location<Scalar>; message: string };

export type MarkerRules = {
  places: MarkerPlaces;
  live: Document | undefined;
  /** The parts of a scalar's value that detection takes for secrets. */
  secretsAt: (scalar: Scalar) => Span[];
  /** For a content that was checked when it was stored, in which only the quoting can have changed. */
  isStored: boolean;
};

const ALTERED = "This marker was altered. Send it back unchanged and in quotes, or replace all of it with the secret.";
const JOINED = "Text is joined to a marker. Keep the marker alone, or replace all of it with the new secret.";
const UNKNOWN = "This marker stands for no secret of this app. Replace it with the secret.";
const MOVED = "This marker's secret never stood at this path, or under this name. Type the secret here instead.";
const REQUOTED =
  "This marker's secret has special characters, and needs the quotes that it had. Keep those, or type it again.";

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

function spellingFault(value: string, secrets: Span[]): string | undefined {
  const rest = withStandIns(value);
  if (
    BROKEN_MARKER.test(rest) ||
    secrets.some(({ start, end }) => BROKEN_MARKER_AS_SECRET.test(rest.slice(start, end)))
  )
    return ALTERED;
  return isJoined(value, findMarkers(value), secrets) ? JOINED : undefined;
}

/** The name just before a marker in a text that could not be parsed, as in `api_key: "`. */
function nameBefore(text: string, { start }: Span): string | undefined {
  return /([\w.-]+)["']?[ \t]*[:=][^\n]{0,200}$/.exec(
    text
      .slice(text.lastIndexOf("\n", start) + 1, start)
      .slice(-300)
      .replace(/.*[{,]/, ""),
  )?.[1];
}

/** Decides where a marker may stand, from where its secret has stood and where it stands in the live config. */
class Placement {
  /** Where each marker stands within a string that the live config could be read through. */
  private readonly nestedInLive = new Map<string, { place: string; name?: string }[]>();
  private readonly namesInLive = new Map<string, string[]>();
  readonly liveValues = new Set<unknown>();

  constructor(private readonly rules: MarkerRules) {
    for (const { id, location, span } of rules.live ? markerUses(rules.live) : []) {
      this.liveValues.add(location.node.value);
      const named = namePlace(location, span);
      if (named) addToGroup(this.namesInLive, id, named);
      if (!hostAround(location)) continue;
      addToGroup(this.nestedInLive, id, {
        place: toPlace(location),
        name: isComment(location)
          ? nameBefore(String(location.node.value), findMarkers(location.node.value)[0] ?? { start: 0, end: 0 })
          : location.name,
      });
    }
  }

  allows(location: Location<Scalar>, marker: Span & { id: string }): boolean {
    const [stored, nested] = [this.rules.places.get(marker.id) ?? [], this.nestedInLive.get(marker.id) ?? []];
    const host = hostAround(location);
    // No gateway reads a comment. One inside a string still goes wherever that string goes.
    if (isComment(location))
      return !host || [...stored, ...nested.map(({ place }) => place)].some((place) => isInside(place, toPlace(host)));
    const place = toPlace(location);
    const lostFrom = nested.filter((use) => use.place !== place && isInside(use.place, place));
    // The string can no longer be read, so the name on the marker's line is all there is to go by.
    if (lostFrom.length > 0) {
      const name = nameBefore(String(location.node.value), marker);
      return lostFrom.some((use) => use.name === undefined || use.name === name);
    }
    const isAtSecret = (): boolean =>
      this.rules.secretsAt(location.node).some(({ start, end }) => start < marker.end && marker.start < end);
    const named = namePlace(location, marker);
    const names = [...stored.filter(isNamePlace), ...(this.namesInLive.get(marker.id) ?? [])];
    // The first release noted no names, so a marker from one of its old versions may stand wherever a secret would.
    if (named && !(names.length > 0 ? names.includes(named) : isAtSecret())) return false;
    if (stored.includes(place) || nested.some((use) => use.place === place)) return true;
    // It was sealed while its string was not read as a config, so only that string is known, and not the field.
    return (
      host !== undefined &&
      nested.length === 0 &&
      isAtSecret() &&
      stored.some((outer) => isInside(toPlace(host), outer))
    );
  }
}

/** Whatever would let a marker become a credential, or carry its secret to where it could be read. Both documents are expanded. */
export function markerFaults(document: Document, rules: MarkerRules): MarkerFault[] {
  const { places, secretsAt, isStored } = rules;
  const placement = new Placement(rules);
  const faults: MarkerFault[] = [];
  const reported = new Set<Scalar>();

  function faultAt(location: Location<Scalar>, value: string): string | undefined {
    const markers = findMarkers(value);
    if (!isStored && markers.some(({ id }) => !places.has(id))) return UNKNOWN;
    if (!isStored && markers.some((marker) => !placement.allows(location, marker))) return MOVED;
    if (markers.some(({ id }) => !fitsQuoting(location.node, places.get(id)))) return REQUOTED;
    return isStored || placement.liveValues.has(value) ? undefined : spellingFault(value, secretsAt(location.node));
  }

  forEachScalar(document, (location) => {
    const { node } = location;
    if (faults.length >= MAX_PROBLEMS || reported.has(node)) return;
    if (typeof node.value !== "string" || !/redacted/i.test(node.value)) return;
    const message = faultAt(location, node.value);
    if (!message) return;
    reported.add(node);
    faults.push({ location, message });
  });
  return faults;
}
