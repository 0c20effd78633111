import * as api from "@/lib/contracts/categories";
import { tryPatterns } from "@/lib/server/apps/categories/try-patterns";
import { route } from "@/lib/server/http/route";

export const POST = route(api.tryPatterns, ({ body }) => tryPatterns(body));
