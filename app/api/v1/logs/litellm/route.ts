import * as api from "@/lib/contracts/log-apis";
import { route } from "@/lib/server/http/route";
import { ingestLitellm } from "@/lib/server/request-logs/ingest-litellm";

export const POST = route(api.ingestLitellm, ({ ctx, request }) => ingestLitellm(ctx, request));
