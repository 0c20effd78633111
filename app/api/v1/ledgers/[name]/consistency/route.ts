import * as api from "@/lib/contracts/ledgers";
import { proveConsistency } from "@/lib/server/audit/ledger/proofs";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getConsistencyProof, ({ ctx, params, query }) =>
  proveConsistency(ctx, params.name, query),
);
