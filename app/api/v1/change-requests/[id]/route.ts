import * as api from "@/lib/contracts/change-requests";
import { readRequest } from "@/lib/server/change-requests/read-request";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getRequest, ({ ctx, params }) => readRequest(ctx, params.id));
