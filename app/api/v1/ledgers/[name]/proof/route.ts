import * as api from "@/lib/contracts/ledgers";
import { route } from "@/lib/server/http/route";
import { proveInclusion } from "@/lib/server/ledger/proofs";

export const GET = route(api.getInclusionProof, ({ ctx, params, query }) => proveInclusion(ctx, params.name, query));
