import * as api from "@/lib/contracts/accounts";
import { changePassword } from "@/lib/server/access/sign-in/set-password";
import { route } from "@/lib/server/http/route";

export const PUT = route(api.changePassword, ({ ctx, body }) => changePassword(ctx, body));
