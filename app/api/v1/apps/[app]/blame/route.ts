import * as api from "@/lib/contracts/configs";
import { blame } from "@/lib/server/configs/blame";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getBlame, ({ ctx, app }) => blame(ctx, app));
