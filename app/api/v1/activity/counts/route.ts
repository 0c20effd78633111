import * as api from "@/lib/contracts/activity";
import { countActivity } from "@/lib/server/audit/activity/count-activity";
import { route } from "@/lib/server/http/route";

export const GET = route(api.countActivity, ({ ctx, query }) => countActivity(ctx, query));
