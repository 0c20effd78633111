import * as api from "@/lib/contracts/apps";
import { resealApp } from "@/lib/server/configs/reseal-app";
import { route } from "@/lib/server/http/route";

export const POST = route(api.resealApp, ({ ctx, app }) => resealApp(ctx, app));
