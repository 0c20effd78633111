import * as api from "@/lib/contracts/ledgers";
import { streamVerification } from "@/lib/server/audit/verification/serve-verification";
import { route } from "@/lib/server/http/route";

export const POST = route(api.runVerification, ({ ctx }) => streamVerification(ctx));
