import * as api from "@/lib/contracts/configs";
import { previewConfig } from "@/lib/server/configs/preview-config";
import { route } from "@/lib/server/http/route";

export const POST = route(api.previewConfig, ({ ctx, app, query, body }) =>
  previewConfig(ctx, app, body.content, query),
);
