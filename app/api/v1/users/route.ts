import * as api from "@/lib/contracts/people";
import { route } from "@/lib/server/http/route";
import { createUser } from "@/lib/server/people/create-user";
import { listUsers } from "@/lib/server/people/list-users";

export const GET = route(api.listUsers, ({ ctx, query }) => listUsers(ctx, query));

export const POST = route(api.createUser, ({ ctx, body }) => createUser(ctx, body));
