import * as api from "@/lib/contracts/notifications";
import { route } from "@/lib/server/http/route";
import { deleteWebhook } from "@/lib/server/notifications/webhooks";

export const DELETE = route(api.deleteWebhook, ({ ctx, params }) => deleteWebhook(ctx, params.id));
