import * as api from "@/lib/contracts/groups";
import { matchGroup } from "@/lib/server/access/groups/read-groups";
import { route } from "@/lib/server/http/route";

export const POST = route(api.matchGroup, ({ ctx, body }) => matchGroup(ctx, body));
