import * as api from "@/lib/contracts/ledgers";
import { route } from "@/lib/server/http/route";
import { currentCheckpoint, ledgerNamed } from "@/lib/server/ledger/proofs";

export const GET = route(api.getCheckpoint, ({ ctx, params }) => currentCheckpoint(ctx, ledgerNamed(ctx, params.name)));
