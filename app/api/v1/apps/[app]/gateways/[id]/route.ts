import * as api from "@/lib/contracts/delivery";
import { forgetGateway } from "@/lib/server/delivery/forget-gateway";
import { route } from "@/lib/server/http/route";

export const DELETE = route(api.forgetGateway, ({ ctx, app, params }) => forgetGateway(ctx, app, params.id));
