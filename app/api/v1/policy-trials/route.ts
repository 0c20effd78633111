import * as api from "@/lib/contracts/policies";
import { tryPolicy } from "@/lib/server/policies/try-policy";
import { route } from "@/lib/server/http/route";

export const POST = route(api.tryPolicy, ({ ctx, body }) => tryPolicy(ctx, body));
