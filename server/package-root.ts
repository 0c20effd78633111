import path from "node:path";
import { fileURLToPath } from "node:url";

/** This file sits one folder below the root, both as source in `server` and bundled in `dist`. */
export const PACKAGE_ROOT = path.resolve(path.dirname(fileURLToPath(import.meta.url)), "..");

export const WORKER_FILE = path.join(PACKAGE_ROOT, "dist", "worker.js");
