import { z } from "zod";

export type ClickHouseAddress = { url: string; username: string; password: string; database: string };

const DEFAULT_DATABASE = "gatebook";

/** It is written into statements, where a name cannot always be a parameter. */
export const clickHouseName = z.string().regex(/^[\w-]{1,100}$/, "Expected letters, digits, hyphens and underscores.");

function decode(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

export const clickHouseAddress = z
  .url({
    protocol: /^https?$/,
    error:
      "Expected the address of ClickHouse's HTTP port, such as https://user:password@host:8443/gatebook. In a password, write ? as %3F, # as %23 and / as %2F.",
    abort: true,
  })
  .transform((text, ctx): ClickHouseAddress => {
    const url = new URL(text);
    const [username, password] = [decode(url.username), decode(url.password)];
    const database = url.pathname.replace(/^\/|\/$/g, "") || DEFAULT_DATABASE;
    const refuse = (message: string): never => {
      ctx.addIssue({ code: "custom", message });
      return z.NEVER;
    };
    if (username === undefined || password === undefined) return refuse("Write a % in the user or password as %25.");
    if (url.search || url.hash)
      return refuse("The address takes no parameters. In a password, write ? as %3F, # as %23 and / as %2F.");
    if (!clickHouseName.safeParse(database).success)
      return refuse("The path names the database, in letters, digits, hyphens and underscores.");
    return { url: url.origin, username: username || "default", password, database };
  });
