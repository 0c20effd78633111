import * as api from "@/lib/contracts/configs";
import { readLiveConfig } from "@/lib/server/configs/read-history";
import { saveConfig } from "@/lib/server/configs/save-config";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getConfig, ({ ctx, app }) => readLiveConfig(ctx, app));

export const PUT = route(api.putConfig, ({ ctx, app, body }) => saveConfig(ctx, app, body));
