import type { User } from "@/lib/contracts/people";
import type { User as UserRow } from "@/lib/server/db/generated/client";

export function userView({ id, email, name, role, disabled, createdAt }: UserRow): User {
  return { id, email, name, role, disabled, created_at: createdAt.toISOString() };
}
