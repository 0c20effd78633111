import * as api from "@/lib/contracts/notifications";
import { route } from "@/lib/server/http/route";
import { createWebhook, listWebhooks } from "@/lib/server/notifications/webhooks";

export const GET = route(api.listWebhooks, ({ ctx, query }) => listWebhooks(ctx, query));

export const POST = route(api.createWebhook, ({ ctx, body }) => createWebhook(ctx, body));
