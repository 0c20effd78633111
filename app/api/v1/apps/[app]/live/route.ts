import * as api from "@/lib/contracts/apps";
import { deliverConfig } from "@/lib/server/delivery/deliver-config";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getLive, ({ ctx, app }) => deliverConfig(ctx, app));
