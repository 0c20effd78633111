import * as api from "@/lib/contracts/keys";
import { createKey } from "@/lib/server/access/keys/create-key";
import { listKeys } from "@/lib/server/access/keys/list-keys";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listKeys, ({ ctx, query }) => listKeys(ctx, query));

export const POST = route(api.createKey, ({ ctx, body }) => createKey(ctx, body));
