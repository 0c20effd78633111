import { createHash } from "node:crypto";
import { existsSync, lstatSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import path from "node:path";
import { writeAtomically } from "@/lib/files/write-atomically";

const isLink = (file: string): boolean => lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
/** The most that Linux follows. */
const MAX_LINKS = 40;

/** Where a path leads now, also through a link whose target does not exist yet. */
export function followLinks(file: string, followed = 0): string {
  if (existsSync(file)) return realpathSync(file);
  if (followed === MAX_LINKS || file === path.dirname(file)) return file;
  const folder = followLinks(path.dirname(file), followed);
  const own = path.join(folder, path.basename(file));
  return isLink(own) ? followLinks(path.resolve(folder, readlinkSync(own)), followed + 1) : own;
}

/** The path and its folders, innermost first, without those at the top of the file system. */
function pathAndParents(file: string): string[] {
  const folder = path.dirname(file);
  return folder === path.dirname(folder) ? [] : [file, ...pathAndParents(folder)];
}

function recordBeside(link: string, file: string): string {
  const id = createHash("sha256").update(file).digest("hex").slice(0, 8);
  return path.join(path.dirname(link), `.${path.basename(link)}.gatebook.${id}.link`);
}

/** Where the path led when sync last ran, if it went through a link then. */
export function recordedTarget(file: string): string | undefined {
  const record = pathAndParents(file)
    .map((part) => recordBeside(part, file))
    .find(existsSync);
  return record && readFileSync(record, "utf8");
}

/** Notes beside the link where the path leads, so that a later run can tell that it was repointed or replaced. */
export function recordTarget(file: string, target: string): void {
  if (target === (recordedTarget(file) ?? file)) return;
  const link =
    pathAndParents(file).find((part) => existsSync(recordBeside(part, file))) ?? pathAndParents(file).find(isLink);
  try {
    if (link) writeAtomically(recordBeside(link, file), target, 0o600);
  } catch {
    // The link's folder need not be writable. A later run then takes the file that it finds for one from before sync.
  }
}
