import * as api from "@/lib/contracts/ledgers";
import { exportEvidence } from "@/lib/server/audit/verification/export-evidence";
import { route } from "@/lib/server/http/route";

export const GET = route(api.exportEvidence, ({ ctx, query }) => exportEvidence(ctx, query));
