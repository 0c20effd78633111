import type { Role } from "@/lib/domain/access/principal";

export const ROLE_HINTS: Record<Role, string> = {
  admin: "Can do everything, including adding apps, people and keys.",
  approver:
    "Reads all history, edits directly, approves, rejects and rolls back (the LLM Gateway – Update permission).",
  auditor: "Reads all apps and their history, and changes nothing.",
  member: "Sees the apps that are shared with them, and asks for changes.",
};
