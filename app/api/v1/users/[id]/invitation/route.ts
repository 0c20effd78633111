import * as api from "@/lib/contracts/people";
import { inviteAgain } from "@/lib/server/access/people/invitations";
import { route } from "@/lib/server/http/route";

export const POST = route(api.inviteAgain, ({ ctx, params }) => inviteAgain(ctx, params.id));
