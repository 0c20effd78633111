import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import type { ZodType } from "zod";
import {
  hashContent,
  RetryableError,
  type Delivery,
  type GatewayFile,
  type Held,
  type Inspection,
  type Installed,
  type NoteName,
} from "@/cli/sync/gateway-file";
import { OperatorError } from "@/lib/domain/operator-error";
import { describeFileError } from "@/lib/files/file-errors";
import { UNKNOWN_HASH } from "./annotation";
import { describeObject } from "./names";
import type { SecretPlace, StoredSecret } from "./stored-secret";

/** The gateway's config as a key of a Secret. A pod has no disk that lasts, so sync's notes are in an annotation. */
export class ManagedSecret implements GatewayFile {
  readonly path: string;
  readonly defaultGatewayName: string;
  /** The hash of the content at the last inspection. */
  private inspected?: string;
  private scratchFolder?: string;

  constructor(
    private readonly stored: StoredSecret,
    private readonly place: SecretPlace,
  ) {
    const { object, key } = place;
    this.path = `${key} in ${describeObject(object)}`;
    this.defaultGatewayName = `${object.namespace}/${object.name}:${key}`;
  }

  get held(): Held | undefined {
    return this.stored.memory.held;
  }

  async inspect(): Promise<Inspection> {
    await this.stored.refresh();
    if (this.stored.hasLostMemory) await this.stored.write({});
    const bytes = this.read();
    this.inspected = hashContent(bytes);
    if (!this.held) return { state: "unwritten" };
    return this.inspected === this.held.hash ? { state: "intact" } : { state: "edited", bytes };
  }

  read(): Buffer | undefined {
    const { content } = this.stored;
    return content === undefined ? undefined : Buffer.from(content, "base64");
  }

  findObstacle(body: string): string | undefined {
    const [size, { room }] = [Buffer.byteLength(body), this.stored];
    return size > room ? `The config has ${size} bytes, and the Secret has room for ${room}.` : undefined;
  }

  async install(body: string | Buffer, { version, etag }: Delivery): Promise<Installed> {
    const [hash, replacedHash] = [hashContent(body), hashContent(this.read())];
    if (replacedHash !== this.inspected && replacedHash !== hash)
      throw new RetryableError(`Someone changed ${this.path} while sync was about to.`);
    const isChanged = hash !== replacedHash;
    const next = { version, etag, source: this.place.source, hash };
    const isRenumbered = !isChanged && this.held?.hash === hash;
    const held: Held = { reload: "due", ...(isRenumbered && this.held), ...next };
    await this.stored.write({ held }, Buffer.from(body).toString("base64"));
    this.inspected = hash;
    return { isChanged };
  }

  note(held: Held): Promise<void> {
    return this.stored.write({ held });
  }

  /** With a new delivery key, only the server can say whether the content is still the version that was written. */
  async confirm(bytes: Buffer): Promise<void> {
    if (this.held?.hash === UNKNOWN_HASH) await this.note({ ...this.held, hash: hashContent(bytes) });
  }

  readBeside<Data>(name: NoteName, schema: ZodType<Data>): Data | undefined {
    try {
      return schema.parse(JSON.parse(this.stored.memory[name] ?? ""));
    } catch {
      return undefined;
    }
  }

  async writeBeside(name: NoteName, content: string): Promise<void> {
    if (content !== this.stored.memory[name]) await this.stored.write({ [name]: content });
  }

  beside(name: string): string {
    try {
      this.scratchFolder ??= mkdtempSync(path.join(os.tmpdir(), "gatebook-sync-"));
    } catch (error) {
      throw new OperatorError(`--check needs to write in ${os.tmpdir()}: ${describeFileError(error)}.`);
    }
    return path.join(this.scratchFolder, name);
  }

  async withCandidate<Result>(body: string, use: (file: string) => Promise<Result>): Promise<Result> {
    const file = this.beside(`candidate${path.extname(this.place.key)}`);
    writeFileSync(file, body, { mode: 0o600 });
    try {
      return await use(file);
    } finally {
      rmSync(file, { force: true });
    }
  }

  watch(onChange: () => void): void {
    void this.stored.watchForever(onChange);
  }
}
