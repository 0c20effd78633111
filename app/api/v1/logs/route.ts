import * as ways from "@/lib/contracts/log-apis";
import * as api from "@/lib/contracts/logs";
import { route } from "@/lib/server/http/route";
import { findLogs } from "@/lib/server/request-logs/browse-logs";
import { ingestBody } from "@/lib/server/request-logs/ingest";
import { readUpload } from "@/lib/server/request-logs/read-upload";

export const GET = route(api.findLogs, ({ ctx, query }) => findLogs(ctx, query));

export const POST = route(ways.ingestLogs, async ({ ctx, request }) =>
  ingestBody(ctx, "native", await readUpload(request)),
);
