import { realpathSync, rmSync } from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { sha256 } from "@/lib/server/platform/crypto/primitives";

function listen(address: string): Promise<net.Server | undefined> {
  return new Promise((resolve, reject) => {
    const server = net.createServer((socket) => socket.destroy());
    server.once("error", (error: NodeJS.ErrnoException) =>
      error.code === "EADDRINUSE" ? resolve(undefined) : reject(error),
    );
    server.listen(address, () => resolve(server.unref()));
  });
}

function answers(address: string): Promise<boolean> {
  return new Promise((resolve) => {
    net.connect(address, () => resolve(true)).once("error", () => resolve(false));
  });
}

/**
 * Claims a data folder and returns the function that lets it go, or nothing when another process has it. The lock is a
 * local socket, because the kernel frees one however its owner ends; a lock file would outlive `kill -9`.
 */
export async function lockFolder(dataDir: string): Promise<(() => void) | undefined> {
  const name = `gatebook-${sha256(realpathSync(dataDir)).slice(0, 24)}`;
  const named: Partial<Record<string, string>> = { linux: `\0${name}`, win32: `\\\\?\\pipe\\${name}` };
  const address = named[process.platform] ?? path.join(os.tmpdir(), name);
  let server = await listen(address);
  if (!server && !named[process.platform] && !(await answers(address))) {
    rmSync(address, { force: true });
    server = await listen(address);
  }
  return server && (() => server.close());
}
