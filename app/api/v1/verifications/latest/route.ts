import * as api from "@/lib/contracts/ledgers";
import { route } from "@/lib/server/http/route";
import { latestVerification } from "@/lib/server/verification/serve-verification";

export const GET = route(api.getVerification, ({ ctx }) => latestVerification(ctx));
