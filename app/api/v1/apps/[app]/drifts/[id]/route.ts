import * as api from "@/lib/contracts/delivery";
import { readDrift } from "@/lib/server/delivery/drift-record";
import { dismissDrift } from "@/lib/server/delivery/settle-drift";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getDrift, ({ ctx, app, params }) => readDrift(ctx, app, params.id));

export const DELETE = route(api.dismissDrift, ({ ctx, app, params }) => dismissDrift(ctx, app, params.id));
