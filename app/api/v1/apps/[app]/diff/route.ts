import * as api from "@/lib/contracts/configs";
import { compareVersions } from "@/lib/server/configs/read-history";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getDiff, ({ ctx, app, query }) => compareVersions(ctx, app, query));
