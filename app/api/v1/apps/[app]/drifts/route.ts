import * as api from "@/lib/contracts/delivery";
import { reportDrift } from "@/lib/server/delivery/report-drift";
import { route } from "@/lib/server/http/route";

export const POST = route(api.reportDrift, ({ ctx, app, body }) => reportDrift(ctx, app, body));
