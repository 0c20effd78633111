import { email as emailSchema } from "@/lib/contracts/common";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import type { OidcSettings } from "@/lib/server/settings";

export type Claims = Record<string, unknown>;

export type Identity = {
  issuer: string;
  subject: string;
  email: string | undefined;
  isEmailVerified: boolean;
  name: string | undefined;
  groups: string[];
};

function storable(value: unknown, most: number): string | undefined {
  if (typeof value !== "string") return undefined;
  return (
    scrub(value)
      .slice(0, most)
      .replace(/[\p{Cc}\p{Cs}]/gu, "")
      .trim() || undefined
  );
}

/** Providers spread their claims over the ID token and the userinfo answer, each in its own way. */
export function identityFrom(
  idToken: Claims,
  userinfo: Claims,
  { groupsClaim, verifiedClaim }: Pick<OidcSettings, "groupsClaim" | "verifiedClaim">,
): Identity {
  const claims = { ...idToken, ...userinfo };
  const emailIn = (source: Claims): string | undefined => emailSchema.safeParse(source.email).data;
  const email = emailIn(claims);
  // A verdict counts only for the address that it came with. Some providers send it as text.
  const verdict = [userinfo, idToken]
    .filter((source) => emailIn(source) === email)
    .find((source) => verifiedClaim in source)?.[verifiedClaim];
  return {
    issuer: String(idToken.iss),
    subject: String(idToken.sub),
    email,
    isEmailVerified: email !== undefined && (verdict === true || verdict === "true"),
    name: storable(claims.name, 100),
    groups: [...new Set([claims[groupsClaim]].flat().flatMap((group) => storable(group, 300) ?? []))].sort(),
  };
}
