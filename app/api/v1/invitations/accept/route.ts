import * as api from "@/lib/contracts/accounts";
import { route } from "@/lib/server/http/route";
import { acceptInvitation } from "@/lib/server/people/invitations";

export const POST = route(api.acceptInvitation, ({ ctx, body }) => acceptInvitation(ctx, body));
