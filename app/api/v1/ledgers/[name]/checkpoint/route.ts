import * as api from "@/lib/contracts/ledgers";
import { currentCheckpoint, ledgerNamed } from "@/lib/server/audit/ledger/proofs";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getCheckpoint, ({ ctx, params }) => currentCheckpoint(ctx, ledgerNamed(ctx, params.name)));
