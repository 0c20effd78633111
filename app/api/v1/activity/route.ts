import * as api from "@/lib/contracts/activity";
import { listActivity } from "@/lib/server/audit/activity/read-activity";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listActivity, ({ ctx, query }) => listActivity(ctx, query));
