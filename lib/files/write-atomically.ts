import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";

/** A new or renamed file survives a power cut only once its folder has been written out. Windows has no such call. */
export function flushParentFolder(file: string): void {
  if (process.platform === "win32") return;
  const descriptor = openSync(path.dirname(file), "r");
  fsyncSync(descriptor);
  closeSync(descriptor);
}

export type Owner = { uid: number; gid: number };

/**
 * A gateway that runs as another user must still be able to read the file. Only root can give a file away, but any member
 * of a group can give it to that group.
 */
function giveTo(descriptor: number, { uid, gid }: Owner): void {
  try {
    fchownSync(descriptor, process.getuid?.() === 0 ? uid : -1, gid);
  } catch (error) {
    // This user is not in the group, or the file system has no owners.
    if (!["EPERM", "EINVAL", "ENOTSUP", "ENOSYS"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
  }
}

/** A reader sees the old file or the new one, never a part, and the content is at no moment more readable than `mode`. */
export function writeAtomically(
  file: string,
  content: string | Uint8Array,
  mode: number,
  owner: Owner | undefined = statSync(file, { throwIfNoEntry: false }),
): void {
  const draft = path.join(path.dirname(file), `.${path.basename(file)}.${process.pid}.tmp`);
  rmSync(draft, { force: true });
  const descriptor = openSync(draft, "wx", 0o600);
  try {
    try {
      writeFileSync(descriptor, content);
      if (owner) giveTo(descriptor, owner);
      fchmodSync(descriptor, mode);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
  flushParentFolder(file);
}
