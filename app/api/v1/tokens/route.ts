import * as api from "@/lib/contracts/accounts";
import { checkPassword } from "@/lib/server/access/sign-in/check-password";
import { startSession } from "@/lib/server/access/sign-in/start-session";
import { route } from "@/lib/server/http/route";

export const POST = route(api.createToken, async ({ ctx, body }) =>
  startSession(ctx, await checkPassword(ctx, body), { kind: "token", method: "password" }),
);
