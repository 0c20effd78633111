import * as api from "@/lib/contracts/people";
import { createUser } from "@/lib/server/access/people/create-user";
import { listUsers } from "@/lib/server/access/people/list-users";
import { route } from "@/lib/server/http/route";

export const GET = route(api.listUsers, ({ ctx, query }) => listUsers(ctx, query));

export const POST = route(api.createUser, ({ ctx, body }) => createUser(ctx, body));
