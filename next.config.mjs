// In JavaScript, because for TypeScript Next would load its compiler into the server at every start.
/** @type {import("next").NextConfig} */
const config = {
  poweredByHeader: false,
  skipTrailingSlashRedirect: true,
  allowedDevOrigins: ["127.0.0.1"],
  devIndicators: false,
  agentRules: false,
  // `npm run check` runs tsc; doing so again here would only slow the first start.
  typescript: { ignoreBuildErrors: true },
  // An installed package may be read-only, and these two would write their caches into it.
  images: { unoptimized: true },
  experimental: { isrFlushToDisk: false, preloadEntriesOnStart: false },
  turbopack: { root: import.meta.dirname },
};

export default config;
