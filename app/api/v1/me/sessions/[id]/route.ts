import * as api from "@/lib/contracts/accounts";
import { endSession } from "@/lib/server/access/sign-in/own-sessions";
import { route } from "@/lib/server/http/route";

export const DELETE = route(api.endSession, ({ ctx, params }) => endSession(ctx, params.id));
