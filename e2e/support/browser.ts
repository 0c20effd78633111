import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { chromium } from "@playwright/test";

const INSTALLED_NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** Only loopback resolves, so a page that loaded anything from another host would fail its test. */
export const BROWSER_ARGS = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"];

function runs(executable) {
  try {
    execFileSync(executable, ["--version"], { stdio: "ignore" });
    return true;
  } catch {
    return false;
  }
}

/** The Chromium that ships inside an npm package. It needs NSS, which the package also carries for systems without it. */
async function packagedChromium() {
  const { default: packaged } = await import("@sparticuz/chromium");
  const executable = await packaged.executablePath();
  if (!runs(executable)) {
    const libraries = mkdtempSync(path.join(os.tmpdir(), "gatebook-nss-"));
    const archive = brotliDecompressSync(readFileSync("node_modules/@sparticuz/chromium/bin/al2023.tar.br"));
    execFileSync("tar", ["-x", "-C", libraries], { input: archive });
    process.env.LD_LIBRARY_PATH = [path.join(libraries, "lib"), process.env.LD_LIBRARY_PATH].filter(Boolean).join(":");
  }
  return executable;
}

/** CHROMIUM_PATH, then an installed Chromium, then the packaged one, and last Playwright's own download. */
export async function findBrowser() {
  if (process.env.CHROMIUM_PATH) return process.env.CHROMIUM_PATH;
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = INSTALLED_NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const installed = candidates.find((candidate) => existsSync(candidate) && runs(candidate));
  if (installed) return installed;
  if (process.platform === "linux" && process.arch === "x64") return packagedChromium();
  execFileSync(process.execPath, ["node_modules/@playwright/test/cli.js", "install", "chromium"], { stdio: "inherit" });
  return chromium.executablePath();
}
