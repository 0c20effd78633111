import { slug } from "@/lib/contracts/common";
import * as api from "@/lib/contracts/policies";
import { checked } from "@/lib/server/http/read-input";
import { deletePolicy, putPolicy } from "@/lib/server/policies/change-policies";
import { route } from "@/lib/server/http/route";

export const PUT = route(api.putPolicy, ({ ctx, params, body }) => putPolicy(ctx, checked(slug, params.name), body));

export const DELETE = route(api.deletePolicy, ({ ctx, params }) => deletePolicy(ctx, params.name));
