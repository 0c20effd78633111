import { mkdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import envPaths from "env-paths";
import { z } from "zod";
import { writeAtomically } from "@/lib/files/write-atomically";

const login = z.object({ url: z.string(), token: z.string() });
export type Login = z.infer<typeof login>;

export const LOGIN_FILE = path.join(envPaths("gatebook", { suffix: "" }).config, "login.json");

export function savedLogin(): Login | undefined {
  try {
    return login.parse(JSON.parse(readFileSync(LOGIN_FILE, "utf8")));
  } catch {
    return undefined;
  }
}

export function saveLogin(value: Login): void {
  mkdirSync(path.dirname(LOGIN_FILE), { recursive: true, mode: 0o700 });
  writeAtomically(LOGIN_FILE, JSON.stringify(value), 0o600);
}

export function forgetLogin(): void {
  rmSync(LOGIN_FILE, { force: true });
}
