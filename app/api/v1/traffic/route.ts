import * as api from "@/lib/contracts/logs";
import { route } from "@/lib/server/http/route";
import { measureTraffic } from "@/lib/server/request-logs/measure-traffic";

export const GET = route(api.getTraffic, ({ ctx, query }) => measureTraffic(ctx, query));
