import * as api from "@/lib/contracts/keys";
import { revokeKey } from "@/lib/server/access/keys/revoke-key";
import { route } from "@/lib/server/http/route";

export const DELETE = route(api.revokeKey, ({ ctx, params }) => revokeKey(ctx, params.id));
