import type { Permission } from "@/lib/domain/access/permissions";

export const ADMIN_PAGES = [
  { label: "People", href: "/admin" },
  { label: "Groups", href: "/admin/groups" },
  { label: "Policies", href: "/admin/policies" },
  { label: "API keys", href: "/admin/keys" },
  { label: "Categories", href: "/admin/categories" },
  { label: "Notifications", href: "/admin/notifications" },
];

export const PAGES: { label: string; href: string; permission: Permission }[] = [
  { label: "Apps", href: "/apps", permission: "apps.read" },
  { label: "Requests", href: "/requests", permission: "requests.read" },
  { label: "Audit log", href: "/audit-log", permission: "audit.read" },
  { label: "Audit events", href: "/audit-log/events", permission: "audit.read" },
  { label: "Proof", href: "/audit-log/proof", permission: "audit.read" },
  { label: "Request logs", href: "/logs", permission: "logs.read" },
  { label: "New app", href: "/new-app", permission: "administer" },
  ...ADMIN_PAGES.map((page) => ({ ...page, permission: "administer" as const })),
  { label: "Account and tokens", href: "/account", permission: "person" },
  { label: "API reference", href: "/reference", permission: "person" },
];
