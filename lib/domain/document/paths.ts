import { unicodeEscape } from "@/lib/domain/ascii";
import type { ListNode, Node } from "./tree";
import { isComment, lineage, type Location } from "./walk";

/** Names a list item, or returns nothing when only its position tells it apart. */
export type Identify = (item: Node) => string | undefined;

const MAX_IDENTITY_LENGTH = 200;
const PLAIN_NAME = /^[\p{L}\p{N}_-]+$/u;
/** Would be read as a position, a wildcard, a repeat count or the end of the brackets. */
const AMBIGUOUS_IDENTITY = /^(?:\d+|\*)$|[[\]"#\p{C}]/u;

/** JSON leaves DEL and the C1 controls as they are, and a pattern cannot hold them. */
function inQuotes(text: string): string {
  return JSON.stringify(text).replace(/\p{Cc}/gu, unicodeEscape);
}

function fieldStep(name: string): string {
  return PLAIN_NAME.test(name) ? `.${name}` : `[${inQuotes(name)}]`;
}

function join(steps: string[]): string {
  return steps.join("").replace(/^\./, "");
}

/** Writes paths such as `providers[main].api_key`, and remembers the labels of the lists that it has seen. */
export class PathWriter {
  private readonly labels = new Map<ListNode, string[]>();

  constructor(private readonly identify: Identify) {}

  identityOf(item: Node): string | undefined {
    const identity = this.identify(item);
    // A secret is never an identity: its marker changes when it is rotated.
    return identity && identity.length <= MAX_IDENTITY_LENGTH && !identity.includes("[REDACTED:")
      ? identity
      : undefined;
  }

  labelOf({ parent, index = 0 }: Location): string {
    if (parent?.node.kind !== "list") return "";
    const labels = this.labels.get(parent.node) ?? this.labelItems(parent.node);
    this.labels.set(parent.node, labels);
    return labels[index] ?? String(index);
  }

  pathOf(location: Location): string {
    const steps = lineage(location).filter((step) => !step.isKey);
    return join(steps.map((step) => (step.name === undefined ? `[${this.labelOf(step)}]` : fieldStep(step.name))));
  }

  private labelItems(list: ListNode): string[] {
    const counts = new Map<string, number>();
    return list.items.map((item, index) => {
      const identity = this.identityOf(item);
      if (identity === undefined) return String(index);
      const count = (counts.get(identity) ?? 0) + 1;
      counts.set(identity, count);
      return (AMBIGUOUS_IDENTITY.test(identity) ? inQuotes(identity) : identity) + (count > 1 ? `#${count}` : "");
    });
  }
}

/** Whether one path is the other, or leads to something inside it. */
export function isWithin(inner: string, outer: string): boolean {
  return inner === outer || outer === "" || inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}[`);
}

export const COMMENT_PLACE = "(comment)";

/** The steps to a location. Which document of a stream holds it is left out, so that adding a second moves nothing. */
export function stepsWithinDocument(location: Location): Location[] {
  return lineage(location).filter(({ parent }) => !(parent?.node.kind === "list" && parent.node.isStream));
}

/** A path with list identities left out: `providers[*].api_key`. A secret's marker may move only within its places. */
export function toPlace(location: Location): string {
  if (isComment(location)) return (location.parent ? toPlace(location.parent) : "") + COMMENT_PLACE;
  return join(
    stepsWithinDocument(location).map(({ name, isKey }) => {
      if (isKey) return "(name)";
      return name === undefined ? "[*]" : fieldStep(name);
    }),
  );
}
