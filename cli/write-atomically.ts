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
import { syncFolderOf } from "./data-folder";

/** A reader sees the old file or the new one, never a part, and the content is at no moment more readable than `mode`. */
export function writeAtomically(file: string, content: string | Uint8Array, mode: number): void {
  const draft = path.join(path.dirname(file), `.${path.basename(file)}.${process.pid}.tmp`);
  const owner = statSync(file, { throwIfNoEntry: false });
  rmSync(draft, { force: true });
  const descriptor = openSync(draft, "wx", 0o600);
  try {
    try {
      writeFileSync(descriptor, content);
      // A gateway that runs as another user must still be able to read a file that root replaces.
      if (owner && process.getuid?.() === 0) fchownSync(descriptor, owner.uid, owner.gid);
      fchmodSync(descriptor, mode);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
  syncFolderOf(file);
}
