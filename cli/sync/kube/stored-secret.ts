import { setTimeout as sleep } from "node:timers/promises";
import { RetryableError } from "@/cli/sync/gateway-file";
import type { Log } from "@/cli/sync/syncer";
import { annotationName, readAnnotation, writeAnnotation, type Memory } from "./annotation";
import { hasStatus, type ApiServer } from "./api-server";
import { describeObject, type KubeObject } from "./names";

type Secret = {
  metadata: { resourceVersion: string; annotations?: Record<string, string> };
  data?: Record<string, string>;
  immutable?: boolean;
};
export type SecretPlace = { object: KubeObject; key: string; source: string; sealingKey: Buffer };

/** Both are Kubernetes's own limits, for all the keys and all the annotations of an object together. */
const MAX_DATA_BYTES = 1024 * 1024;
const MAX_ANNOTATION_BYTES = 256 * 1024;
const MAX_CONFLICTS = 8;
const WATCH_AGAIN_MS = { usual: 1000, forbidden: 60_000 };

const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);

/** One key of a Secret and sync's annotation, as last seen. Both change in one write, so no swap is ever half done. */
export class StoredSecret {
  memory: Memory = { revision: 0 };
  private secret?: Secret;
  /** The annotation's text, when it last said what `memory` does. */
  private written?: string;
  private isGoodLeftOut = false;
  private readonly annotation: string;

  constructor(
    private readonly api: ApiServer,
    private readonly place: SecretPlace,
    private readonly log: Log,
  ) {
    this.annotation = annotationName(place.key);
  }

  get exists(): boolean {
    return this.secret !== undefined;
  }

  get isImmutable(): boolean {
    return this.secret?.immutable === true;
  }

  /** In base64. */
  get content(): string | undefined {
    return this.secret?.data?.[this.place.key];
  }

  /** How many bytes the other keys leave for this one. */
  get room(): number {
    const others = Object.entries(this.secret?.data ?? {}).filter(([key]) => key !== this.place.key);
    return MAX_DATA_BYTES - sum(others.map(([, value]) => Buffer.byteLength(value, "base64")));
  }

  /** Whether someone has removed the annotation, or put an older one back. */
  get hasLostMemory(): boolean {
    return this.written !== undefined && this.secret?.metadata.annotations?.[this.annotation] !== this.written;
  }

  async refresh(): Promise<void> {
    const { object, source, sealingKey } = this.place;
    this.secret = await this.api.get<Secret>(object).catch((error: unknown) => {
      if (hasStatus(error, 404)) return undefined;
      throw error;
    });
    const text = this.secret?.metadata.annotations?.[this.annotation];
    const found = text === this.written ? undefined : readAnnotation(text, sealingKey);
    // Two syncs on one key would each take the other's writes for drift, and restart the gateway without end.
    if (found?.held && found.held.source !== source)
      throw new RetryableError(
        `The key ${this.place.key} of ${describeObject(object)} is kept for ${found.held.source}. To use it for ${source} instead, remove its annotation ${this.annotation}.`,
      );
    if (found && found.revision > this.memory.revision) [this.memory, this.written] = [found, text];
  }

  /** After a conflict it looks again and repeats the write, unless that would overwrite an edit that nobody has seen. */
  async write(changes: Omit<Memory, "revision">, content?: string): Promise<void> {
    const seen = this.content;
    for (let conflicts = 0; ; conflicts++) {
      try {
        return await this.tryWrite({ ...this.memory, ...changes, revision: this.memory.revision + 1 }, content);
      } catch (error) {
        const isOvertaken = hasStatus(error, 409) || (this.exists && hasStatus(error, 404));
        if (!isOvertaken || conflicts === MAX_CONFLICTS) throw error;
      }
      await sleep(Math.random() * 50 * conflicts);
      await this.refresh();
      if (content !== undefined && this.content !== seen && this.content !== content)
        throw new RetryableError(`Someone changed ${describeObject(this.place.object)} while sync was writing to it.`);
    }
  }

  /** A watch only ends a wait early. Each pass reads the Secret itself, so nothing is missed while there is none. */
  async watchForever(onChange: () => void): Promise<never> {
    for (let hasWarned = false; ;) {
      let waitMs = WATCH_AGAIN_MS.usual;
      try {
        for await (const secret of this.api.watch<Secret>(this.place.object))
          if (secret?.data?.[this.place.key] !== this.content) onChange();
      } catch (error) {
        if (hasStatus(error, 403)) {
          if (!hasWarned) this.log("not_watching", `${(error as Error).message} Until then, drift is found later.`);
          [hasWarned, waitMs] = [true, WATCH_AGAIN_MS.forbidden];
        }
      }
      await sleep(waitMs);
    }
  }

  private async tryWrite(memory: Memory, content: string | undefined): Promise<void> {
    const { object, key } = this.place;
    const text = this.fitAnnotation(memory);
    const annotations = { [this.annotation]: text };
    const data = content === undefined ? undefined : { [key]: content };
    if (this.secret) {
      const { resourceVersion } = this.secret.metadata;
      this.secret = await this.api.patch<Secret>(object, { metadata: { resourceVersion, annotations }, data });
    } else if (data) {
      const metadata = { name: object.name, annotations };
      this.secret = await this.api.create<Secret>(object, { apiVersion: "v1", kind: "Secret", metadata, data });
    }
    [this.memory, this.written] = [memory, text];
  }

  private fitAnnotation(memory: Memory): string {
    const text = writeAnnotation(memory, this.place.sealingKey);
    const all = Object.entries({ ...this.secret?.metadata.annotations, [this.annotation]: text });
    const isTooLarge = sum(all.flat().map((part) => Buffer.byteLength(part))) > MAX_ANNOTATION_BYTES;
    if (isTooLarge && !this.isGoodLeftOut)
      this.log(
        "good_not_kept",
        "The last good config is too large for an annotation, so only this process can put it back.",
      );
    this.isGoodLeftOut = isTooLarge;
    return isTooLarge ? writeAnnotation({ ...memory, good: undefined }, this.place.sealingKey) : text;
  }
}
