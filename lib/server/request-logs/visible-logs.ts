import type { LogFilters } from "@/lib/contracts/logs";
import { parseFilter, type Filter } from "@/lib/domain/logs/filters";
import { findApp } from "@/lib/server/configs/app-record";
import { visibleScope, type Context } from "@/lib/server/context";
import type { Scope } from "./store/log-store";

export function visibleLogs(ctx: Context): Scope {
  const { tenantId, appId } = visibleScope(ctx);
  return { tenantId, appIds: appId ? [appId] : undefined };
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
