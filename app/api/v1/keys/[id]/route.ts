import * as api from "@/lib/contracts/keys";
import { route } from "@/lib/server/http/route";
import { revokeKey } from "@/lib/server/keys/revoke-key";

export const DELETE = route(api.revokeKey, ({ ctx, params }) => revokeKey(ctx, params.id));
