import * as api from "@/lib/contracts/accounts";
import { createOwnToken } from "@/lib/server/access/sign-in/own-sessions";
import { route } from "@/lib/server/http/route";

export const POST = route(api.createOwnToken, ({ ctx, body }) => createOwnToken(ctx, body.name));
