import * as api from "@/lib/contracts/delivery";
import { readDelivery } from "@/lib/server/delivery/read-gateways";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getDelivery, ({ ctx, app }) => readDelivery(ctx, app));
