import * as api from "@/lib/contracts/notifications";
import { route } from "@/lib/server/http/route";
import { listDispatches, sendTest } from "@/lib/server/notifications/webhooks";

export const GET = route(api.listDispatches, ({ ctx, query }) => listDispatches(ctx, query));

export const POST = route(api.sendTest, ({ ctx, body }) => sendTest(ctx, body.webhook_id));
