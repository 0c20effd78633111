import * as api from "@/lib/contracts/accounts";
import { acceptInvitation } from "@/lib/server/access/people/invitations";
import { route } from "@/lib/server/http/route";

export const POST = route(api.acceptInvitation, ({ ctx, body }) => acceptInvitation(ctx, body));
