import { z } from "zod";

export const masterKeySchema = z
  .string()
  .trim()
  .regex(/^[\w+/-]{43}=?$/, "Expected 32 bytes in base64, as made by `openssl rand -base64 32`.")
  .transform((text): Buffer => Buffer.from(text, "base64"));
