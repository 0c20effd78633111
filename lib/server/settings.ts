import path from "node:path";
import envPaths from "env-paths";
import { z } from "zod";
import { email, password } from "@/lib/contracts/common";
import { checkShape } from "@/lib/domain/formats/shape-issues";
import { masterKeySchema } from "./crypto/master-key";
import { OperatorError } from "./operator-error";

const PORT_RULE = "Expected a port number from 0 to 65535.";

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
    DATABASE_URL: z
      .string()
      .regex(/^postgres(?:ql)?:\/\//, "Expected an address that starts with postgresql://.")
      .optional(),
    GATEBOOK_MASTER_KEY: masterKeySchema.optional(),
    GATEBOOK_ADMIN_EMAIL: email.optional(),
    GATEBOOK_ADMIN_PASSWORD: password.optional(),
  })
  .refine((env) => !env.DATABASE_URL || env.GATEBOOK_MASTER_KEY, {
    path: ["GATEBOOK_MASTER_KEY"],
    error: "Required with DATABASE_URL. Make one with `openssl rand -base64 32`, and keep it safe.",
  })
  .transform((env) => ({
    port: env.PORT,
    host: env.HOST,
    publicUrl: env.GATEBOOK_URL && new URL(env.GATEBOOK_URL).origin,
    dataDir: path.resolve(env.GATEBOOK_DATA_DIR),
    databaseUrl: env.DATABASE_URL,
    masterKey: env.GATEBOOK_MASTER_KEY,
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
