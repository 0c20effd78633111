import * as api from "@/lib/contracts/apps";
import { setSecretPaths } from "@/lib/server/apps/set-secret-paths";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getSecretPaths, ({ app }) => app.secretPaths);

export const PUT = route(api.putSecretPaths, ({ ctx, app, body }) => setSecretPaths(ctx, app, body));
