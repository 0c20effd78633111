import * as api from "@/lib/contracts/people";
import { updateUser } from "@/lib/server/access/people/update-user";
import { route } from "@/lib/server/http/route";

export const PATCH = route(api.updateUser, ({ ctx, params, body }) => updateUser(ctx, params.id, body));
