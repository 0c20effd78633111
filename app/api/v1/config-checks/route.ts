import * as api from "@/lib/contracts/apps";
import { checkConfig } from "@/lib/server/apps/check-config";
import { route } from "@/lib/server/http/route";

export const POST = route(api.checkConfig, ({ ctx, body }) => checkConfig(ctx, body));
