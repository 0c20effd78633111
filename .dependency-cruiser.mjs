const TESTS = String.raw`\.test\.ts$|(?:^|/)testing/`;
const PROJECT = "^(?:app|cli|components|lib|scripts|server)/";
const SHARED = ["lib/contracts", "lib/domain"];

/**
 * Lets a folder import only from itself and from the listed ones.
 * @param {string} folder
 * @param {string[]} allowed
 */
function layer(folder, allowed) {
  return {
    name: `${folder} may use only ${allowed.join(", ") || "itself"}`,
    severity: "error",
    from: { path: `^${folder}/`, pathNot: TESTS },
    to: { path: PROJECT, pathNot: `^(?:${[folder, ...allowed].join("|")})[/.]` },
  };
}

/**
 * @param {string} feature
 * @param {string[]} others
 */
function serverFeature(feature, others) {
  const folders = [...others, "platform", "context"].map((name) => `lib/server/${name}`);
  return layer(`lib/server/${feature}`, [...folders, "lib/proof", ...SHARED]);
}

const CLIENT_COMMANDS = ["cli/client", "cli/prompt", "lib/client", "lib/files", "lib/proof", ...SHARED];

export default {
  forbidden: [
    { name: "no circle of files", severity: "error", from: {}, to: { circular: true } },
    {
      name: "no circle of domain folders",
      severity: "error",
      scope: "folder",
      from: { path: "^lib/domain/[^/]+$" },
      to: { circular: true },
    },
    {
      name: "domain rules and contracts use no I/O and no framework",
      severity: "error",
      from: { path: "^lib/(?:domain|contracts)/" },
      to: {
        path: "^(?:node:)?(?:fs|net|http|crypto|os|path|child_process)|node_modules/(?:pg|@prisma|next|next-auth|react|react-dom)/",
      },
    },
    layer("lib/domain", []),
    layer("lib/contracts", ["lib/domain"]),
    layer("lib/files", []),
    layer("lib/proof", SHARED),
    layer("lib/client", SHARED),
    layer("lib/server", ["lib/proof", ...SHARED]),
    serverFeature("platform", []),
    serverFeature("notifications", ["audit"]),
    serverFeature("configs", ["access/groups/memberships", "audit", "notifications", "request-logs/store"]),
    serverFeature("change-requests", [
      "access/sign-in/authenticate",
      "delivery/rollout/read-rollout",
      "access/groups/memberships",
      "audit",
      "notifications",
      "configs",
    ]),
    serverFeature("promotion", ["change-requests", "configs"]),
    serverFeature("policies", ["access/groups", "audit", "configs"]),
    layer("components", ["lib/client", ...SHARED]),
    layer("components/ui", ["lib/client", "lib/contracts/endpoint"]),
    layer("app", ["components", "lib/server", ...SHARED]),
    layer("server", ["app", "lib"]),
    layer("cli/client", [...CLIENT_COMMANDS, "cli/sync", "cli/verify"]),
    layer("cli/sync", CLIENT_COMMANDS),
    layer("cli/verify", CLIENT_COMMANDS),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    exclude: { path: `${TESTS}|/generated/` },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default", "types"] },
  },
};
