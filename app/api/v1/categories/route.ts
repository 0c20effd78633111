import * as api from "@/lib/contracts/categories";
import { listCategories } from "@/lib/server/apps/categories/list-categories";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listCategories, ({ ctx, query }) => listCategories(ctx, query));
