import * as api from "@/lib/contracts/log-apis";
import { route } from "@/lib/server/http/route";
import { ingestTraces } from "@/lib/server/request-logs/ingest-traces";

export const POST = route(api.ingestTraces, ({ ctx, request }) => ingestTraces(ctx, request));
