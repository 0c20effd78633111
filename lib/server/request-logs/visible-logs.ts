import type { LogFilters } from "@/lib/contracts/logs";
import { parseFilter, type Filter } from "@/lib/domain/logs/filters";
import { findApp } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import type { Scope } from "./store/scope";

/** A key that is bound to an app sees only that app's requests. */
export function visibleLogs({ tenantId, principal }: Context): Scope {
  return { tenantId, appIds: principal.type === "api_key" && principal.appId ? [principal.appId] : undefined };
}

/** The filter for fields that must have these values. One that is undefined is left out. */
export function equalTo(values: Record<string, string | boolean | undefined>): Filter {
  return parseFilter(
    Object.entries(values).flatMap(([field, value]) =>
      value === undefined ? [] : [{ field, value, operator: "", connector: "AND" } as const],
    ),
  );
}

export async function resolveScope(
  ctx: Context,
  { app, from, to, environment, where = [] }: LogFilters,
): Promise<Scope> {
  const only = app === undefined ? {} : { appIds: [(await findApp(ctx, app)).id] };
  return { ...visibleLogs(ctx), ...only, from, to, filters: [equalTo({ environment }), parseFilter(where)] };
}

/** Today's names, by id. */
export async function appNames({ db, tenantId }: Context): Promise<Map<string, string>> {
  const apps = await db.app.findMany({ where: { tenantId }, select: { id: true, name: true } });
  return new Map(apps.map(({ id, name }) => [id, name]));
}
