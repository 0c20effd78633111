import { groupBy } from "@/lib/domain/collections";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { newMarkerId } from "@/lib/domain/document/markers";
import { COMMENT_PLACE, PathWriter } from "@/lib/domain/document/paths";
import type { Document } from "@/lib/domain/document/tree";
import { isComment, type Location } from "@/lib/domain/document/walk";
import { markerUses, type MarkerUse, type Secret } from "./secret";

/** The live markers that stand for this very secret. */
export type Recognise = (secret: Secret) => readonly string[];

/** Gives each typed secret a marker: its live one if it is recognised, and otherwise a new one. */
export class MarkerAssigner {
  readonly newSecrets = new Map<string, Secret>();
  private readonly newIds = new Map<string, string>();
  private liveUsesByPath?: Map<string, MarkerUse[]>;
  private readonly paths: PathWriter;

  constructor(
    format: DocumentFormat,
    private readonly live: Document | undefined,
    private readonly recognise: Recognise | undefined,
  ) {
    this.paths = new PathWriter(format.identify);
  }

  idFor(secret: Secret, location: Location): string {
    const candidates = this.recognise?.(secret) ?? [];
    const [anyLiveId] = candidates;
    if (anyLiveId === undefined) return this.newIdFor(secret);
    // One secret can have several live markers. Taking the one that stood here shows an unchanged file as unchanged.
    this.liveUsesByPath ??= groupBy(this.live ? markerUses(this.live) : [], (use) => this.pathOf(use.location));
    const here = this.liveUsesByPath.get(this.pathOf(location)) ?? [];
    const index = here.findIndex(({ id }) => candidates.includes(id));
    return index === -1 ? anyLiveId : (here.splice(index, 1)[0]?.id ?? anyLiveId);
  }

  private newIdFor(secret: Secret): string {
    const key = JSON.stringify(secret);
    const id = this.newIds.get(key) ?? newMarkerId();
    this.newIds.set(key, id);
    this.newSecrets.set(id, secret);
    return id;
  }

  private pathOf(location: Location): string {
    return isComment(location) ? COMMENT_PLACE : this.paths.pathOf(location);
  }
}
