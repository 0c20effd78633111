import * as api from "@/lib/contracts/people";
import { route } from "@/lib/server/http/route";
import { inviteAgain } from "@/lib/server/people/invitations";

export const POST = route(api.inviteAgain, ({ ctx, params }) => inviteAgain(ctx, params.id));
