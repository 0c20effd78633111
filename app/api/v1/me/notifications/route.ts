import * as api from "@/lib/contracts/notifications";
import { route } from "@/lib/server/http/route";
import { listNotifications, updateNotifications } from "@/lib/server/notifications/inbox";

export const GET = route(api.listNotifications, ({ ctx, query }) => listNotifications(ctx, query));

export const PATCH = route(api.updateNotifications, ({ ctx, body }) => updateNotifications(ctx, body));
