import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

const TESTS = ["**/*.test.ts", "**/testing/**", "e2e/**", "playwright*.config.ts", "vitest.config.ts"];

export default defineConfig(
  globalIgnores([".next", "dist", "lib/server/platform/db/generated", "next-env.d.ts", "test-results"]),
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
);
