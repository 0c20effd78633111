import * as api from "@/lib/contracts/people";
import { unlinkIdentity } from "@/lib/server/access/people/unlink-identity";
import { route } from "@/lib/server/http/route";

export const DELETE = route(api.unlinkIdentity, ({ ctx, params }) => unlinkIdentity(ctx, params.id));
