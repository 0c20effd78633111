import * as api from "@/lib/contracts/accounts";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getMe, ({ ctx }) => ctx.principal);
