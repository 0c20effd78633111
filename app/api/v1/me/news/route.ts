import * as api from "@/lib/contracts/notifications";
import { waitForNews } from "@/lib/server/audit/wait-for-news";
import { route } from "@/lib/server/http/route";

export const GET = route(api.waitForNews, ({ ctx, request }) => waitForNews(ctx, request));
