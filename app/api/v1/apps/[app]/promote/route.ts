import * as api from "@/lib/contracts/promotion";
import { route } from "@/lib/server/http/route";
import { promote } from "@/lib/server/promotion/promote";

export const POST = route(api.promote, ({ ctx, app, body }) => promote(ctx, app, body));
