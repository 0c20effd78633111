import { getMetrics } from "@/lib/contracts/endpoints";
import { route } from "@/lib/server/http/route";
import { runtime } from "@/lib/server/platform/runtime";

export const GET = route(getMetrics, async () => {
  const { metrics } = runtime();
  return new Response(await metrics.metrics(), { headers: { "content-type": metrics.contentType } });
});
