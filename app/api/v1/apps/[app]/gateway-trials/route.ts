import * as api from "@/lib/contracts/delivery";
import { reportTrial } from "@/lib/server/delivery/report-gateway";
import { route } from "@/lib/server/http/route";

export const POST = route(api.reportTrial, ({ ctx, app, body }) => reportTrial(ctx, app, body));
