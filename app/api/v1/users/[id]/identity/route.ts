import * as api from "@/lib/contracts/people";
import { route } from "@/lib/server/http/route";
import { unlinkIdentity } from "@/lib/server/people/unlink-identity";

export const DELETE = route(api.unlinkIdentity, ({ ctx, params }) => unlinkIdentity(ctx, params.id));
