/** The Playwright tests that would take `npm test` past ten minutes: the sweeps, and those that start processes of their own. */
export const SLOW_TESTS = "@sweep|process.[a-z-]+.spec.ts";
