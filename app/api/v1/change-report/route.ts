import { downloadChangeReport } from "@/lib/contracts/activity";
import { exportChangeReport } from "@/lib/server/audit/activity/change-report";
import { route } from "@/lib/server/http/route";

export const GET = route(downloadChangeReport, ({ ctx, query }) => exportChangeReport(ctx, query));
