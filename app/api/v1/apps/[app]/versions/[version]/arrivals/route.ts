import * as api from "@/lib/contracts/delivery";
import { listArrivals } from "@/lib/server/delivery/read-gateways";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listArrivals, ({ ctx, app, params }) => listArrivals(ctx, app, params.version));
