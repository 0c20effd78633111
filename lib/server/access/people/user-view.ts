import type { User } from "@/lib/contracts/people";
import { describeUnknownGroups } from "@/lib/domain/access/groups";
import type { User as UserRow } from "@/lib/server/platform/db/generated/client";

export function userView(user: UserRow): User {
  const { id, email, name, role, disabled } = user;
  return {
    id,
    email,
    name,
    role,
    disabled,
    single_sign_on: user.oidcSubject !== null,
    groups_unknown: describeUnknownGroups(user.unknownGroups),
    last_sign_in_at: user.lastSignInAt?.toISOString() ?? null,
    created_at: user.createdAt.toISOString(),
  };
}
