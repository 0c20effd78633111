import * as api from "@/lib/contracts/people";
import { route } from "@/lib/server/http/route";
import { updateUser } from "@/lib/server/people/update-user";

export const PATCH = route(api.updateUser, ({ ctx, params, body }) => updateUser(ctx, params.id, body));
