import * as api from "@/lib/contracts/configs";
import { undoVersion } from "@/lib/server/configs/undo-version";
import { route } from "@/lib/server/http/route";

export const POST = route(api.undoVersion, ({ ctx, app, body }) => undoVersion(ctx, app, body));
