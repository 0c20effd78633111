import * as api from "@/lib/contracts/change-requests";
import { compareRevisions } from "@/lib/server/change-requests/read-request";
import { route } from "@/lib/server/http/route";

export const GET = route(api.compareRevisions, ({ ctx, params, query }) =>
  compareRevisions(ctx, params.id, query.from),
);
