import * as api from "@/lib/contracts/accounts";
import { completeSetup } from "@/lib/server/access/tenants/first-tenant";
import { route } from "@/lib/server/http/route";

export const POST = route(api.completeSetup, ({ ctx, body }) => completeSetup(ctx, body));
