import * as api from "@/lib/contracts/groups";
import { listGroups } from "@/lib/server/access/groups/read-groups";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listGroups, ({ ctx, query }) => listGroups(ctx, query));
