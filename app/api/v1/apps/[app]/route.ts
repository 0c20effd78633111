import * as api from "@/lib/contracts/apps";
import { appView } from "@/lib/server/apps/app-view";
import { updateApp } from "@/lib/server/apps/update-app";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getApp, ({ ctx, app }) => appView(ctx, app));

export const PATCH = route(api.updateApp, ({ ctx, app, body }) => updateApp(ctx, app, body));
