import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, watchFile } from "node:fs";
import os from "node:os";
import path from "node:path";
import type { ZodType } from "zod";
import { OperatorError } from "@/lib/domain/operator-error";
import { describeFileError } from "@/lib/files/file-errors";
import { writeAtomically, type Owner } from "@/lib/files/write-atomically";
import {
  hashContent,
  held,
  type Delivery,
  type GatewayFile,
  type Held,
  type Inspection,
  type Installed,
} from "./gateway-file";
import { followLinks, recordedTarget, recordTarget } from "./links";

const WATCH_MS = 500;
/** The notes that go along when the path comes to lead elsewhere. */
const MOVABLE_NOTES = ["json", "journal", "good"];

/** The gateway's config file, and a note beside it of what was last written there. */
export class ManagedFile implements GatewayFile {
  /** The path as it was given, which is the one that the gateway reads. */
  readonly named: string;
  /** Where that led when it was last looked at. */
  path: string;
  held: Held | undefined;

  constructor(
    file: string,
    private readonly source: string,
    private readonly mode: number,
  ) {
    if (file === "-" || /[\\/]$/.test(file)) throw new OperatorError("--out must name a file.");
    this.named = path.resolve(file);
    this.path = recordedTarget(this.named) ?? followLinks(this.named);
    this.held = this.readBeside("json", held);
    // Two syncs on one file would each take the other's writes for drift, and reload the gateway without end.
    if (this.held && this.held.source !== source)
      throw new OperatorError(
        `${file} is kept for ${this.held.source}. To use it for ${source} instead, delete ${this.beside("json")}.`,
      );
    this.follow();
  }

  get defaultGatewayName(): string {
    return `${os.hostname()}:${this.held?.firstPath ?? this.path}`;
  }

  get folder(): string {
    return path.dirname(this.named);
  }

  watch(onChange: () => void): void {
    watchFile(this.named, { interval: WATCH_MS }, onChange);
  }

  beside(extension: string, file = this.path): string {
    return path.join(path.dirname(file), `.${path.basename(file)}.gatebook.${extension}`);
  }

  /** A link on the way can be repointed, or replaced by a file as `sed -i` does. What counts is what the gateway would read. */
  private follow(): void {
    const [former, current] = [this.path, this.guarded(() => followLinks(this.named))];
    if (statSync(current, { throwIfNoEntry: false })?.isFile() === false)
      throw new OperatorError(`${this.named} is not a regular file.`);
    this.path = current;
    if (former === current) return;
    const notes = MOVABLE_NOTES.filter((note) => existsSync(this.beside(note, former)));
    try {
      for (const note of notes) this.writeBeside(note, readFileSync(this.beside(note, former)));
      if (this.held) this.note({ ...this.held, firstPath: this.held.firstPath ?? former });
    } catch (error) {
      this.path = former;
      throw error;
    }
    this.held ??= this.readBeside("json", held);
    for (const note of notes) this.guarded(() => rmSync(this.beside(note, former)));
  }

  inspect(): Inspection {
    this.follow();
    if (!this.held) return { state: "unwritten" };
    const bytes = this.read();
    const hash = hashContent(bytes);
    if (hash !== this.held.hash)
      return hash === this.held.replacedHash ? { state: "unwritten" } : { state: "edited", bytes };
    this.guarded(() => this.enforceMode());
    const owner = this.currentOwner();
    if (JSON.stringify(owner) !== JSON.stringify(this.held.owner)) this.note({ ...this.held, owner });
    recordTarget(this.named, this.path);
    return { state: "intact" };
  }

  install(body: string | Buffer, { version, etag }: Delivery): Installed {
    this.follow();
    const before = this.read();
    const [hash, replacedHash] = [hashContent(body), hashContent(before)];
    // An editor may have left the file as its own user's, so only a file that sync did not find edited says whose it is.
    const owner = this.held?.owner && replacedHash !== this.held.hash ? this.held.owner : this.currentOwner();
    const next = { version, etag, source: this.source, hash, owner, firstPath: this.held?.firstPath };
    if (hash === replacedHash) {
      this.note({ reload: "due", ...this.held, ...next, replacedHash: undefined });
      this.guarded(() => this.enforceMode());
      return { isChanged: false };
    }
    const original = `${this.path}.before-gatebook`;
    const copy = before && !this.held && !existsSync(original) ? original : undefined;
    this.guarded(() => mkdirSync(path.dirname(this.path), { recursive: true }));
    if (copy) this.guarded(() => writeAtomically(copy, before ?? "", 0o600));
    this.note({ ...next, replacedHash, reload: "due" });
    this.guarded(() => writeAtomically(this.path, body, this.mode, owner));
    this.note({ ...next, owner: owner ?? this.currentOwner(), reload: "due" });
    return { isChanged: true, copy };
  }

  keepEdit(bytes: Buffer): void {
    this.writeBeside("edited", bytes);
  }

  note(value: Held): void {
    this.writeBeside("json", JSON.stringify(value));
    this.held = value;
    recordTarget(this.named, this.path);
  }

  writeBeside(extension: string, content: string | Buffer): void {
    this.guarded(() => {
      mkdirSync(path.dirname(this.path), { recursive: true });
      writeAtomically(this.beside(extension), content, 0o600);
    });
  }

  readBeside<Data>(extension: string, schema: ZodType<Data>): Data | undefined {
    try {
      return schema.parse(JSON.parse(readFileSync(this.beside(extension), "utf8")));
    } catch {
      return undefined;
    }
  }

  /** The candidate is in the real file's folder, so that it finds what it includes. */
  async withCandidate<Result>(body: string, use: (file: string) => Promise<Result>): Promise<Result> {
    const extension = `candidate${path.extname(this.path)}`;
    this.writeBeside(extension, body);
    try {
      chmodSync(this.beside(extension), this.mode);
      return await use(this.beside(extension));
    } finally {
      rmSync(this.beside(extension), { force: true });
    }
  }

  read(): Buffer | undefined {
    return this.guarded(() => (existsSync(this.path) ? readFileSync(this.path) : undefined));
  }

  private currentOwner(): Owner | undefined {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    return stats && { uid: stats.uid, gid: stats.gid };
  }

  private enforceMode(): void {
    if ((statSync(this.path).mode & 0o777) !== this.mode) chmodSync(this.path, this.mode);
  }

  private guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw new OperatorError(
        `Cannot keep ${this.path}: ${describeFileError(error)}. It and its folder must be writable.`,
      );
    }
  }
}
