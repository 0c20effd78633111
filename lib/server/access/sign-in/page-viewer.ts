import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { cache } from "react";
import type { Viewer } from "@/lib/contracts/accounts";
import { can, PERMISSIONS, refusalFor, type Permission } from "@/lib/domain/access/permissions";
import { Refusal } from "@/lib/domain/errors";
import type { Context } from "@/lib/server/context";
import { PAGE_PATH_HEADER } from "@/lib/server/http/internal-headers";
import { describeOrigin } from "@/lib/server/http/origin";
import { recordDenial } from "@/lib/server/http/record-denial";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import { services } from "@/lib/server/platform/runtime";
import { authenticateCookie } from "./session-cookie";

const currentContext = cache(async (): Promise<Context | undefined> => {
  const sent = await headers();
  const url = `http://gatebook.invalid${sent.get(PAGE_PATH_HEADER) ?? "/"}`;
  return authenticateCookie({ ...services(), origin: describeOrigin({ method: "GET", url, headers: sent }) }, sent);
});

/** The person who is looking at a page, if they are signed in. */
export const currentViewer = cache(async (): Promise<Viewer | undefined> => {
  const ctx = await currentContext();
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
    has_password: passwordHash !== null && !ctx.settings?.arePasswordsOff,
  };
});

export async function requireViewer(): Promise<Viewer> {
  const viewer = await currentViewer();
  if (viewer) return viewer;
  const path = (await headers()).get(PAGE_PATH_HEADER) ?? "/";
  redirect(path === "/" ? "/sign-in" : `/sign-in?next=${encodeURIComponent(path)}`);
}

/** Whether the viewer may open a page. A refusal is recorded, as it is for a route. */
export async function mayOpenPage(permission: Permission): Promise<boolean> {
  if ((await requireViewer()).permissions.includes(permission)) return true;
  const ctx = await currentContext();
  const route = { method: "GET", path: `a page that needs ${permission}` } as const;
  if (ctx) await recordDenial(ctx, route, new Refusal("forbidden", refusalFor(ctx.principal, permission)));
  return false;
}

/** The key for what a person's browser keeps. It outlasts a session, so that signing in again brings unsaved edits back. */
export function browserStorageKey({ id }: Viewer): string {
  return hmac(services().keyring.sessions.bytes, `browser storage of ${id}`);
}
