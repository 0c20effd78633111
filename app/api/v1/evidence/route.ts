import * as api from "@/lib/contracts/ledgers";
import { route } from "@/lib/server/http/route";
import { exportEvidence } from "@/lib/server/verification/export-evidence";

export const GET = route(api.exportEvidence, ({ ctx, query }) => exportEvidence(ctx, query));
