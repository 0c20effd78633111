import * as api from "@/lib/contracts/configs";
import { fieldHistory } from "@/lib/server/configs/blame";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getFieldHistory, ({ ctx, app, query }) => fieldHistory(ctx, app, query));
