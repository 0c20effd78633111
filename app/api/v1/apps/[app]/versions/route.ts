import * as api from "@/lib/contracts/configs";
import { listVersions } from "@/lib/server/configs/read-history";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listVersions, ({ ctx, app, query }) => listVersions(ctx, app, query));
