import * as api from "@/lib/contracts/delivery";
import { retryDelivery } from "@/lib/server/delivery/retry-delivery";
import { route } from "@/lib/server/http/route";

export const POST = route(api.retryDelivery, ({ ctx, app }) => retryDelivery(ctx, app));
