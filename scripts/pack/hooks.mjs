// What npm runs around packing. It may run before anything is installed, so it may import only Node itself.
import { prepare } from "../prepare.mjs";
import { findLooseVersions, readLock } from "./pins.mjs";
import { removeStage, stage } from "./stage.mjs";

const hook = process.argv[2];

// For a git URL npm runs no `prepack`, only `prepare`, which an install, a link or an npx in a clone runs too.
// This variable is what tells them apart: npm sets it while it installs the dependencies of its temporary clone.
const isGitInstall = hook === "prepare" && Boolean(process.env._PACOTE_NO_PREPARE_);

if (isGitInstall && process.env.npm_config_global === "true") {
  console.error("npm cannot build a git URL with --global. Install it into a folder, or install a tarball.");
  process.exit(1);
}

if (hook === "prepack" || isGitInstall) {
  const loose = findLooseVersions(readLock());
  if (loose.length > 0) throw new Error(`An install could differ from package-lock.json.\n${loose.join("\n")}`);
  await prepare(isGitInstall ? "siteAfterInstall" : "site");
  await stage();
}

// Left in place, it would go into a later `npm pack --ignore-scripts`, however old it was by then.
if (hook === "postpack") removeStage();
