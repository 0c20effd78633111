import type { NextConfig } from "next";

const config: NextConfig = {
  poweredByHeader: false,
  skipTrailingSlashRedirect: true,
  allowedDevOrigins: ["127.0.0.1"],
  devIndicators: false,
  agentRules: false,
  // `npm run check` runs tsc; doing so again here would only slow the first start.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
};

export default config;
