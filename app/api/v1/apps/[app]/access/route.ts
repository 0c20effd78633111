import * as api from "@/lib/contracts/apps";
import { setAccess } from "@/lib/server/apps/set-access";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getAccess, ({ app }) => app.access);

export const PUT = route(api.putAccess, ({ ctx, app, body }) => setAccess(ctx, app, body));
