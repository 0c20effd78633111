import { useRead } from "@/lib/client/queries";
import { listUsers } from "@/lib/contracts/people";

/** Emails to suggest while typing. Any other can still be typed in full. */
export function useKnownEmails(): string[] {
  return useRead(listUsers, { query: { limit: 200 } }).data?.items.map(({ email }) => email) ?? [];
}
