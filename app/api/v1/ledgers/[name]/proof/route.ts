import * as api from "@/lib/contracts/ledgers";
import { proveInclusion } from "@/lib/server/audit/ledger/proofs";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getInclusionProof, ({ ctx, params, query }) => proveInclusion(ctx, params.name, query));
