import { createHash } from "node:crypto";
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
} from "node:fs";
import path from "node:path";
import { z, type ZodType } from "zod";
import { describeFileError } from "@/cli/client/read-config";
import { writeAtomically } from "@/cli/write-atomically";
import { RELOAD_RESULTS } from "@/lib/domain/delivery/gateway-state";
import { OperatorError } from "@/lib/server/operator-error";

const held = z.object({
  /** Which app, in which rendering. */
  source: z.string(),
  /** 0 for a file that was there before sync, and has been put back. */
  version: z.int(),
  etag: z.string(),
  hash: z.string(),
  /** Set while the file is being replaced, so that a crash in between is not taken for a hand edit. */
  replacedHash: z.string().optional(),
  reload: z.enum([...RELOAD_RESULTS, "due"]),
  exitCode: z.int().nullish(),
});
export type Held = z.infer<typeof held>;

export type Inspection = { state: "intact" | "unwritten" } | { state: "edited"; bytes: Buffer | undefined };

const hashOf = (content: string | Buffer | undefined): string =>
  content === undefined ? "" : createHash("sha256").update(content).digest("hex");

/** Also through a link whose target does not exist yet. */
function followLinks(file: string): string {
  if (existsSync(file)) return realpathSync(file);
  return path.resolve(
    lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()
      ? path.resolve(path.dirname(file), readlinkSync(file))
      : file,
  );
}

/** The gateway's config file, and a note beside it of what was last written there. */
export class ManagedFile {
  readonly path: string;
  held: Held | undefined;

  constructor(
    file: string,
    private readonly source: string,
    private readonly mode: number,
  ) {
    if (file === "-" || /[\\/]$/.test(file)) throw new OperatorError("--out must name a file.");
    this.path = followLinks(file);
    if (statSync(this.path, { throwIfNoEntry: false })?.isFile() === false)
      throw new OperatorError(`${file} is not a regular file.`);
    this.held = this.readBeside("json", held);
    // Two syncs on one file would each take the other's writes for drift, and reload the gateway without end.
    if (this.held && this.held.source !== source)
      throw new OperatorError(
        `${file} is kept for ${this.held.source}. To use it for ${source} instead, delete ${this.beside("json")}.`,
      );
  }

  beside(extension: string): string {
    return path.join(path.dirname(this.path), `.${path.basename(this.path)}.gatebook.${extension}`);
  }

  inspect(): Inspection {
    if (!this.held) return { state: "unwritten" };
    const bytes = this.read();
    const hash = hashOf(bytes);
    if (hash !== this.held.hash)
      return hash === this.held.replacedHash ? { state: "unwritten" } : { state: "edited", bytes };
    this.guarded(() => this.enforceMode());
    return { state: "intact" };
  }

  /** Returns whether the file changed, and where the first file that was replaced has been kept. */
  install(
    body: string | Buffer,
    { version, etag }: Pick<Held, "version" | "etag">,
  ): { isChanged: boolean; copy?: string } {
    const before = this.read();
    const [hash, replacedHash] = [hashOf(body), hashOf(before)];
    const next = { version, etag, source: this.source, hash };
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
    this.guarded(() => writeAtomically(this.path, body, this.mode));
    this.note({ ...next, reload: "due" });
    return { isChanged: true, copy };
  }

  /** The server may be unable to keep an edit, so the last one is also kept here. */
  keepEdit(bytes: Buffer): void {
    this.writeBeside("edited", bytes);
  }

  note(value: Held): void {
    this.writeBeside("json", JSON.stringify(value));
    this.held = value;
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

  /** Lends out a file that has not been installed. It has the real one's folder and extension, for what reads it. */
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
