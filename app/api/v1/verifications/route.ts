import * as api from "@/lib/contracts/ledgers";
import { route } from "@/lib/server/http/route";
import { streamVerification } from "@/lib/server/verification/serve-verification";

export const POST = route(api.runVerification, ({ ctx }) => streamVerification(ctx));
