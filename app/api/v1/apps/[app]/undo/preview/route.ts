import * as api from "@/lib/contracts/configs";
import { previewUndo } from "@/lib/server/configs/undo-version";
import { route } from "@/lib/server/http/route";

export const POST = route(api.previewUndo, ({ ctx, app, body }) => previewUndo(ctx, app, body));
