import * as api from "@/lib/contracts/apps";
import { getSetupProgress } from "@/lib/server/apps/setup-progress";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getSetupProgress, ({ ctx, app }) => getSetupProgress(ctx, app));
