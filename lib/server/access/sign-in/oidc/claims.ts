import { email as emailSchema } from "@/lib/contracts/common";
import type { UnknownGroups } from "@/lib/domain/access/groups";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import type { OidcSettings } from "@/lib/server/platform/settings";

export type Claims = Record<string, unknown>;

export type Identity = {
  issuer: string;
  subject: string;
  email: string | undefined;
  isEmailVerified: boolean;
  name: string | undefined;
  groups: string[];
  unknownGroups: UnknownGroups | null;
};
type GroupClaims = Pick<Identity, "groups" | "unknownGroups">;

/** Entra sends one claim as true on one day and as "1" on another. */
function isYes(value: unknown): boolean {
  return ["string", "number", "boolean"].includes(typeof value) && /^(?:true|1)$/i.test(String(value));
}

function storable(value: unknown, maxLength: number): string | undefined {
  if (typeof value !== "string") return undefined;
  const text = scrub(value).slice(0, maxLength);
  return text.replace(/[\p{Cc}\p{Cs}]/gu, "").trim() || undefined;
}

/** Whether the provider says that there are groups which it has not listed. */
function hasOverage({ _claim_names: elsewhere, hasgroups }: Claims, groupsClaim: string): boolean {
  const names = Object.keys(elsewhere ?? {});
  return isYes(hasgroups) || names.includes(groupsClaim) || names.includes("groups");
}

/** Many providers leave the claim out for someone in no group, so its absence alone means "none". */
function readGroups(sources: Claims[], groupsClaim: string, isScopeMissing: boolean): GroupClaims {
  const claim = sources.map((source) => source[groupsClaim]).findLast((value) => value !== undefined && value !== null);
  const entries = [claim ?? []].flat();
  const groups = [...new Set(entries.flatMap((group) => storable(group, 300) ?? []))].sort();
  if (entries.some((entry) => typeof entry !== "string")) return { groups, unknownGroups: "unreadable" };
  if (groups.length === 0 && sources.some((source) => hasOverage(source, groupsClaim)))
    return { groups, unknownGroups: "overage" };
  return { groups, unknownGroups: claim === undefined && isScopeMissing ? "scope_missing" : null };
}

/** Providers spread their claims over the ID token and the userinfo answer, each in its own way. */
export function identityFrom(
  idToken: Claims,
  userinfo: Claims,
  { groupsClaim, verifiedClaim }: Pick<OidcSettings, "groupsClaim" | "verifiedClaim">,
  isGroupsScopeMissing = false,
): Identity {
  const claims = { ...idToken, ...userinfo };
  const emailIn = (source: Claims): string | undefined => emailSchema.safeParse(source.email).data;
  const email = emailIn(claims);
  // A verdict counts only for the address that it came with.
  const verdict = [userinfo, idToken]
    .filter((source) => emailIn(source) === email)
    .find((source) => verifiedClaim in source)?.[verifiedClaim];
  return {
    issuer: String(idToken.iss),
    subject: String(idToken.sub),
    email,
    isEmailVerified: email !== undefined && isYes(verdict),
    name: storable(claims.name, 100),
    ...readGroups([idToken, userinfo], groupsClaim, isGroupsScopeMissing),
  };
}
