import * as api from "@/lib/contracts/change-requests";
import { withdrawRequest } from "@/lib/server/change-requests/decline-request";
import { route } from "@/lib/server/http/route";

export const POST = route(api.withdrawRequest, ({ ctx, params }) => withdrawRequest(ctx, params.id));
