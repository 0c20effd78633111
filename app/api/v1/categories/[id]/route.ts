import * as api from "@/lib/contracts/categories";
import { slug } from "@/lib/contracts/common";
import { deleteCategory } from "@/lib/server/apps/categories/delete-category";
import { putCategory } from "@/lib/server/apps/categories/put-category";
import { checked } from "@/lib/server/http/read-input";
import { route } from "@/lib/server/http/route";

export const PUT = route(api.putCategory, ({ ctx, params, body }) => putCategory(ctx, checked(slug, params.id), body));

export const DELETE = route(api.deleteCategory, ({ ctx, params }) => deleteCategory(ctx, params.id));
