import * as api from "@/lib/contracts/policies";
import { listPolicies } from "@/lib/server/policies/list-policies";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listPolicies, ({ ctx }) => listPolicies(ctx));
