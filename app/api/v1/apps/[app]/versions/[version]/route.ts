import * as api from "@/lib/contracts/configs";
import { readVersion } from "@/lib/server/configs/read-history";
import { setVersionStatus } from "@/lib/server/configs/set-version-status";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getVersion, ({ ctx, app, params }) => readVersion(ctx, app, params.version));

export const PATCH = route(api.updateVersion, ({ ctx, app, params, body }) =>
  setVersionStatus(ctx, app, params.version, body.status),
);
