import * as api from "@/lib/contracts/apps";
import { createApp } from "@/lib/server/apps/create-app";
import { listApps } from "@/lib/server/apps/list-apps";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listApps, ({ ctx, query }) => listApps(ctx, query));

export const POST = route(api.createApp, ({ ctx, body }) => createApp(ctx, body));
