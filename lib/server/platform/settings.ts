import path from "node:path";
import envPaths from "env-paths";
import { z } from "zod";
import { email, password } from "@/lib/contracts/common";
import { parseRange } from "@/lib/domain/access/addresses";
import { checkShape } from "@/lib/domain/document/shape-issues";
import { DEFAULT_RETENTION_DAYS } from "@/lib/domain/logs/record";
import { OperatorError } from "@/lib/domain/operator-error";
import { clickHouseAddress, clickHouseName } from "./clickhouse/address";
import { masterKeySchema } from "./crypto/master-key";

const RETENTION_RULE = "Expected a number of days from 15 to 3650.";
const PORT_RULE = "Expected a port number from 0 to 65535.";

const ranges = z
  .string()
  .transform((text) =>
    text
      .trim()
      .split(/[\s,]+/)
      .map(parseRange),
  )
  .refine(
    (parsed) => parsed.every(Boolean),
    "Expected addresses or ranges, such as 10.0.0.0/8, with commas between them.",
  )
  .transform((parsed) => parsed.filter((range) => range !== undefined));

const postgresUrl = z.string().regex(/^postgres(?:ql)?:\/\//, "Expected an address that starts with postgresql://.");

const OIDC_ESSENTIALS = ["OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"] as const;

export type OidcSettings = {
  issuer: string;
  clientId: string;
  clientSecret: string;
  tenant?: string;
  scopes?: string;
  groupsClaim: string;
  verifiedClaim: string;
};

const environment = z
  .object({
    PORT: z.coerce.number(PORT_RULE).int(PORT_RULE).min(0, PORT_RULE).max(65535, PORT_RULE).default(3000),
    HOST: z.string().default("127.0.0.1"),
    GATEBOOK_URL: z
      .url({ protocol: /^https?$/, error: "Expected an address such as https://gatebook.example.com.", abort: true })
      .refine(
        (url) => new URL(url).pathname === "/",
        "Gatebook must be served at the root of its host, without a path.",
      )
      .optional(),
    GATEBOOK_DATA_DIR: z.string().default(envPaths("gatebook", { suffix: "" }).data),
    DATABASE_URL: postgresUrl.optional(),
    GATEBOOK_DATABASE_POOLER: z.enum(["auto", "on", "off"]).default("auto"),
    GATEBOOK_DATABASE_LISTEN_URL: postgresUrl.optional(),
    GATEBOOK_MASTER_KEY: masterKeySchema.optional(),
    GATEBOOK_NEW_MASTER_KEY: masterKeySchema.optional(),
    GATEBOOK_LOG_RETENTION_DAYS: z.coerce
      .number(RETENTION_RULE)
      .int(RETENTION_RULE)
      .min(15, RETENTION_RULE)
      .max(3650, RETENTION_RULE)
      .default(DEFAULT_RETENTION_DAYS),
    GATEBOOK_CLICKHOUSE_URL: clickHouseAddress.optional(),
    GATEBOOK_CLICKHOUSE_CLUSTER: clickHouseName.optional(),
    GATEBOOK_LOG_LEVEL: z.enum(["debug", "info", "warn", "error"]).default("info"),
    GATEBOOK_METRICS_KEY: z
      .string()
      .regex(/^\S{16,}$/, "Expected 16 or more characters, without spaces.")
      .optional(),
    GATEBOOK_ROUTER: z.enum(["own", "next"]).default("own"),
    GATEBOOK_PASSWORDS: z.enum(["on", "off"]).default("on"),
    GATEBOOK_TRUSTED_PROXIES: ranges.default([]),
    GATEBOOK_WEBHOOK_RANGES: ranges.default([]),
    GATEBOOK_SMTP_URL: z
      .url({ protocol: /^smtps?$/, error: "Expected an address such as smtps://user:password@mail.example.com." })
      .optional(),
    GATEBOOK_MAIL_FROM: email.optional(),
    OIDC_ISSUER: z
      .url({ protocol: /^https?$/, error: "Expected the provider's address, such as https://id.example.com." })
      .optional(),
    OIDC_CLIENT_ID: z.string().optional(),
    OIDC_CLIENT_SECRET: z.string().optional(),
    OIDC_TENANT: z.string().optional(),
    OIDC_SCOPES: z.string().optional(),
    OIDC_GROUPS_CLAIM: z.string().default("groups"),
    OIDC_VERIFIED_CLAIM: z.string().default("email_verified"),
    GATEBOOK_ADMIN_EMAIL: email.optional(),
    GATEBOOK_ADMIN_PASSWORD: password.optional(),
  })
  .refine((env) => !env.DATABASE_URL || env.GATEBOOK_MASTER_KEY, {
    path: ["GATEBOOK_MASTER_KEY"],
    error: "Required with DATABASE_URL. Make one with `openssl rand -base64 32`, and keep it safe.",
  })
  .refine((env) => !env.GATEBOOK_DATABASE_LISTEN_URL || env.DATABASE_URL, {
    path: ["DATABASE_URL"],
    error: "Required with GATEBOOK_DATABASE_LISTEN_URL.",
  })
  .refine((env) => !env.GATEBOOK_SMTP_URL || env.GATEBOOK_MAIL_FROM, {
    path: ["GATEBOOK_MAIL_FROM"],
    error: "Required with GATEBOOK_SMTP_URL.",
  })
  .refine((env) => !env.GATEBOOK_CLICKHOUSE_CLUSTER || env.GATEBOOK_CLICKHOUSE_URL, {
    path: ["GATEBOOK_CLICKHOUSE_URL"],
    error: "Required with GATEBOOK_CLICKHOUSE_CLUSTER.",
  })
  .superRefine((env, ctx) => {
    const given =
      OIDC_ESSENTIALS.find((name) => env[name]) ?? (env.GATEBOOK_PASSWORDS === "off" && "GATEBOOK_PASSWORDS=off");
    for (const name of OIDC_ESSENTIALS)
      if (given && !env[name]) ctx.addIssue({ code: "custom", path: [name], message: `Required with ${given}.` });
  })
  .transform((env) => ({
    port: env.PORT,
    host: env.HOST,
    publicUrl: env.GATEBOOK_URL && new URL(env.GATEBOOK_URL).origin,
    dataDir: path.resolve(env.GATEBOOK_DATA_DIR),
    databaseUrl: env.DATABASE_URL,
    pooler: env.GATEBOOK_DATABASE_POOLER,
    listenUrl: env.GATEBOOK_DATABASE_LISTEN_URL,
    masterKey: env.GATEBOOK_MASTER_KEY,
    newMasterKey: env.GATEBOOK_NEW_MASTER_KEY,
    logRetentionDays: env.GATEBOOK_LOG_RETENTION_DAYS,
    clickhouse: env.GATEBOOK_CLICKHOUSE_URL && {
      ...env.GATEBOOK_CLICKHOUSE_URL,
      cluster: env.GATEBOOK_CLICKHOUSE_CLUSTER,
    },
    logLevel: env.GATEBOOK_LOG_LEVEL,
    metricsKey: env.GATEBOOK_METRICS_KEY,
    usesNextRouter: env.GATEBOOK_ROUTER === "next",
    arePasswordsOff: env.GATEBOOK_PASSWORDS === "off",
    mail: env.GATEBOOK_SMTP_URL ? { url: env.GATEBOOK_SMTP_URL, from: env.GATEBOOK_MAIL_FROM } : undefined,
    webhookRanges: env.GATEBOOK_WEBHOOK_RANGES,
    trustedProxies: env.GATEBOOK_TRUSTED_PROXIES,
    oidc: env.OIDC_ISSUER
      ? ({
          issuer: env.OIDC_ISSUER,
          clientId: env.OIDC_CLIENT_ID,
          clientSecret: env.OIDC_CLIENT_SECRET,
          tenant: env.OIDC_TENANT,
          scopes: env.OIDC_SCOPES,
          groupsClaim: env.OIDC_GROUPS_CLAIM,
          verifiedClaim: env.OIDC_VERIFIED_CLAIM,
        } as OidcSettings)
      : undefined,
    adminEmail: env.GATEBOOK_ADMIN_EMAIL,
    adminPassword: env.GATEBOOK_ADMIN_PASSWORD,
  }));

export type Settings = z.infer<typeof environment>;

/** Reads the settings from the environment, where an empty variable counts as unset. */
export function readSettings(env: Record<string, string | undefined>): Settings {
  const { data, issues } = checkShape(
    environment,
    Object.fromEntries(Object.entries(env).filter(([, value]) => value)),
  );
  if (issues) throw new OperatorError(issues.map(({ steps, message }) => `${String(steps[0])}: ${message}`).join("\n"));
  return data;
}
