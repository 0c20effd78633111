import * as api from "@/lib/contracts/apps";
import { explainPersonAccess } from "@/lib/server/apps/explain-access";
import { route } from "@/lib/server/http/route";

export const GET = route(api.explainAccess, ({ ctx, app, query }) => explainPersonAccess(ctx, app, query.email));
