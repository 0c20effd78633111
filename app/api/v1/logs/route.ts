import * as ways from "@/lib/contracts/log-apis";
import * as api from "@/lib/contracts/logs";
import { route } from "@/lib/server/http/route";
import { findLogs } from "@/lib/server/logs/browse-logs";
import { fromNative, ingest } from "@/lib/server/logs/ingest";
import { readUpload, rowsOfUpload } from "@/lib/server/logs/read-upload";

export const GET = route(api.findLogs, ({ ctx, query }) => findLogs(ctx, query));

export const POST = route(ways.ingestLogs, async ({ ctx, request }) =>
  ingest(ctx, rowsOfUpload(await readUpload(request)), fromNative),
);
