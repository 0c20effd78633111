import * as api from "@/lib/contracts/logs";
import { route } from "@/lib/server/http/route";
import { measureImpact } from "@/lib/server/request-logs/measure-traffic";

export const GET = route(api.getImpact, ({ ctx, app, params }) => measureImpact(ctx, app, params.version));
