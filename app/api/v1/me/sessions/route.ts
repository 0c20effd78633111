import * as api from "@/lib/contracts/accounts";
import { listSessions } from "@/lib/server/access/sign-in/own-sessions";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listSessions, ({ ctx, query }) => listSessions(ctx, query));
