import { slug } from "@/lib/contracts/common";
import * as api from "@/lib/contracts/groups";
import { deleteGroup } from "@/lib/server/access/groups/delete-group";
import { putGroup } from "@/lib/server/access/groups/put-group";
import { checked } from "@/lib/server/http/read-input";
import { route } from "@/lib/server/http/route";

export const PUT = route(api.putGroup, ({ ctx, params, body }) => putGroup(ctx, checked(slug, params.name), body));

export const DELETE = route(api.deleteGroup, ({ ctx, params }) => deleteGroup(ctx, params.name));
