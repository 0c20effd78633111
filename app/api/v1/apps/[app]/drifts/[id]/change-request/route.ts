import * as api from "@/lib/contracts/delivery";
import { proposeDrift } from "@/lib/server/delivery/settle-drift";
import { route } from "@/lib/server/http/route";

export const POST = route(api.proposeDrift, ({ ctx, app, params, body }) => proposeDrift(ctx, app, params.id, body));
