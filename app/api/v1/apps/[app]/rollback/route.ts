import * as api from "@/lib/contracts/configs";
import { previewRollback, rollBack } from "@/lib/server/configs/roll-back";
import { route } from "@/lib/server/http/route";

export const GET = route(api.previewRollback, ({ ctx, app, query }) => previewRollback(ctx, app, query));

export const POST = route(api.rollBack, ({ ctx, app, body }) => rollBack(ctx, app, body));
