import * as api from "@/lib/contracts/log-apis";
import { route } from "@/lib/server/http/route";
import { ingestKeywords } from "@/lib/server/request-logs/ingest-keywords";

export const POST = route(api.createKeywordsLog, ({ ctx, request }) => ingestKeywords(ctx, request));
