import * as api from "@/lib/contracts/log-apis";
import { route } from "@/lib/server/http/route";
import { exportDecisions } from "@/lib/server/request-logs/export-decisions";
import { equalTo } from "@/lib/server/request-logs/visible-logs";

export const GET = route(api.exportDecisions, ({ ctx, query: { from, to, service, decision } }) => {
  const filters = [equalTo({ provider_id: service, blocked: decision && decision === "denied" })];
  return exportDecisions(ctx, { tenantId: ctx.tenantId, from, to, filters }, "program");
});
