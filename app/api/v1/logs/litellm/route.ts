import * as api from "@/lib/contracts/log-apis";
import { fromLitellm } from "@/lib/domain/logs/from-litellm";
import { route } from "@/lib/server/http/route";
import { ingest } from "@/lib/server/logs/ingest";
import { readUpload, rowsOfUpload } from "@/lib/server/logs/read-upload";

export const POST = route(api.ingestLitellm, async ({ ctx, request }) =>
  ingest(ctx, rowsOfUpload(await readUpload(request)), fromLitellm),
);
