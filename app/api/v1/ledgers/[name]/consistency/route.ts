import * as api from "@/lib/contracts/ledgers";
import { route } from "@/lib/server/http/route";
import { proveConsistency } from "@/lib/server/ledger/proofs";

export const GET = route(api.getConsistencyProof, ({ ctx, params, query }) =>
  proveConsistency(ctx, params.name, query),
);
