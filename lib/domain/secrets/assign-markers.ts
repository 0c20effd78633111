import type { DocumentFormat } from "@/lib/domain/document/format";
import { newMarkerId } from "@/lib/domain/document/markers";
import { COMMENT_PLACE, PathWriter } from "@/lib/domain/document/paths";
import type { Document } from "@/lib/domain/document/tree";
import { isComment, type Location } from "@/lib/domain/document/walk";
import { markerUses, type Secret } from "./secret";

/** The live markers that stand for this very secret. */
export type Recognise = (secret: Secret) => readonly string[];

/** Gives each typed secret a marker: its live one if it is recognised, and otherwise a new one. */
export class MarkerAssigner {
  readonly newSecrets = new Map<string, Secret>();
  private readonly newIds = new Map<string, string>();
  private liveIdsByPath?: Map<string, string[]>;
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
    this.liveIdsByPath ??= this.indexLiveIds();
    const here = this.liveIdsByPath.get(this.pathOf(location)) ?? [];
    const index = here.findIndex((id) => candidates.includes(id));
    return index === -1 ? anyLiveId : (here.splice(index, 1)[0] ?? anyLiveId);
  }

  private indexLiveIds(): Map<string, string[]> {
    const byPath = new Map<string, string[]>();
    for (const { id, location } of this.live ? markerUses(this.live) : []) {
      const path = this.pathOf(location);
      if (!byPath.get(path)?.push(id)) byPath.set(path, [id]);
    }
    return byPath;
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
