import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

const TESTS = ["**/*.test.ts", "**/testing/**", "e2e/**", "playwright*.config.ts", "vitest.config.ts"];

const NO_CLIMBING = {
  group: ["../*"],
  message: 'Import from another folder with "@/", so that the layer rules see it.',
};
const NO_IO = {
  group: ["node:*", "pg", "@prisma/*", "next", "next/*", "next-auth", "next-auth/*", "react", "react-dom"],
  message: "Domain rules and contracts are pure: no I/O and no framework.",
};

/**
 * Lets some files import only from the listed folders of the project.
 * @param {string[]} files
 * @param {string[]} folders
 * @param {object[]} more
 */
function layer(files, folders, ...more) {
  const allowed = {
    regex: `^@/(?!(?:${[...folders, "package.json"].join("|")})(?:/|$))`,
    message: `Imports run one way. This layer may use: ${folders.join(", ")}.`,
  };
  return {
    files,
    ignores: TESTS,
    rules: { "no-restricted-imports": ["error", { patterns: [NO_CLIMBING, allowed, ...more] }] },
  };
}

const SHARED = ["lib/contracts", "lib/domain"];
const PROOF = "lib/proof";
const SERVER_BASE = ["context", "log", "operator-error", "settings", "crypto", "db", "ledger"].map(
  (name) => `lib/server/${name}`,
);

/** @param {string[]} features The first may use the others, and nothing above it. */
function serverFeature(...features) {
  const folders = features.map((feature) => `lib/server/${feature}`);
  return layer([`${folders[0]}/**`], [...folders, ...SERVER_BASE, PROOF, ...SHARED]);
}

export default defineConfig(
  globalIgnores([".next", "dist", "lib/server/db/generated", "next-env.d.ts", "test-results"]),
  js.configs.recommended,
  tseslint.configs.recommendedTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      eqeqeq: "error",
      // tsc checks the names in every source file, JavaScript included.
      "no-undef": "off",
      "@typescript-eslint/consistent-type-imports": "error",
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true, argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["**/*.{ts,tsx}"],
    ignores: TESTS,
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: [...TESTS, "**/*.mjs"], extends: [tseslint.configs.disableTypeChecked] },
  { files: ["app/**", "components/**", "lib/client/**"], extends: [reactHooks.configs.flat.recommended] },

  layer(["app/**"], ["app", "components", "lib/server", ...SHARED]),
  layer(["components/**"], ["components", "lib/client", ...SHARED]),
  layer(["components/ui/**"], ["components/ui", "lib/client", "lib/contracts/endpoint"]),
  layer(["lib/client/**"], ["lib/client", ...SHARED]),
  layer(["lib/contracts/**"], SHARED, NO_IO),
  layer(["lib/domain/**"], ["lib/domain"], NO_IO),
  layer(["lib/server/**"], ["lib/server", PROOF, ...SHARED]),
  layer(["lib/proof/**"], [PROOF, ...SHARED]),
  serverFeature("change-requests", "configs", "notifications", "audit"),
  serverFeature("configs", "logs/store", "notifications", "audit"),
  serverFeature("notifications", "audit"),
  serverFeature("audit"),
  serverFeature("db"),
  layer(["cli/**"], ["cli", "lib/server", "lib/client", PROOF, ...SHARED]),
);
