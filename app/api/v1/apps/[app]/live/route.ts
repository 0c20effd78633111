import * as api from "@/lib/contracts/delivery";
import { deliverConfig } from "@/lib/server/delivery/deliver-config";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getLive, ({ ctx, app, query, request }) => deliverConfig(ctx, app, query, request));
