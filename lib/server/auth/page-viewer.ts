import { cookies, headers } from "next/headers";
import { redirect } from "next/navigation";
import { cache } from "react";
import type { Viewer } from "@/lib/contracts/accounts";
import { can, PERMISSIONS } from "@/lib/domain/access/permissions";
import { PAGE_PATH_HEADER } from "@/lib/server/http/internal-headers";
import { services } from "@/lib/server/runtime";
import { authenticateCookie } from "./session-cookie";

/** The person who is looking at a page, if they are signed in. */
export const currentViewer = cache(async (): Promise<Viewer | undefined> => {
  const jar = await cookies();
  const ctx = await authenticateCookie(services(), jar);
  if (ctx?.principal.type !== "user") return undefined;
  const { id, email, name, role } = ctx.principal;
  const { tenant, passwordHash } = await ctx.db.user.findUniqueOrThrow({ where: { id }, include: { tenant: true } });
  const permissions = PERMISSIONS.filter((permission) => can(ctx.principal, permission));
  return {
    id,
    email,
    name,
    role,
    tenant: tenant.name,
    permissions,
    has_password: passwordHash !== null && !ctx.arePasswordsOff,
  };
});

export async function requireViewer(): Promise<Viewer> {
  const viewer = await currentViewer();
  if (viewer) return viewer;
  const path = (await headers()).get(PAGE_PATH_HEADER) ?? "/";
  redirect(path === "/" ? "/sign-in" : `/sign-in?next=${encodeURIComponent(path)}`);
}
