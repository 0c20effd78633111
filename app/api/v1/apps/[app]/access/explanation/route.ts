import * as api from "@/lib/contracts/apps";
import { explainAccessOf } from "@/lib/server/apps/explain-access";
import { route } from "@/lib/server/http/route";

export const GET = route(api.explainAccess, ({ ctx, app, query }) => explainAccessOf(ctx, app, query.email));
