import * as api from "@/lib/contracts/keys";
import { route } from "@/lib/server/http/route";
import { createKey } from "@/lib/server/keys/create-key";
import { listKeys } from "@/lib/server/keys/list-keys";

export const GET = route(api.listKeys, ({ ctx, query }) => listKeys(ctx, query));

export const POST = route(api.createKey, ({ ctx, body }) => createKey(ctx, body));
