import * as api from "@/lib/contracts/ledgers";
import { latestVerification } from "@/lib/server/audit/verification/serve-verification";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getVerification, ({ ctx }) => latestVerification(ctx));
