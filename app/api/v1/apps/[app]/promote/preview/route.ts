import * as api from "@/lib/contracts/promotion";
import { route } from "@/lib/server/http/route";
import { previewPromotion } from "@/lib/server/promotion/preview-promotion";

export const POST = route(api.previewPromotion, ({ ctx, app, body }) => previewPromotion(ctx, app, body));
