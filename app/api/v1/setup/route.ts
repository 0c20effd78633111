import * as api from "@/lib/contracts/accounts";
import { route } from "@/lib/server/http/route";
import { completeSetup } from "@/lib/server/tenants/first-tenant";

export const POST = route(api.completeSetup, ({ ctx, body }) => completeSetup(ctx, body));
