import * as api from "@/lib/contracts/change-requests";
import { submitRequest } from "@/lib/server/change-requests/submit-request";
import { route } from "@/lib/server/http/route";

export const POST = route(api.submitRequest, ({ ctx, app, body }) => submitRequest(ctx, app, body));
