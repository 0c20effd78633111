import * as api from "@/lib/contracts/delivery";
import { reportGateway } from "@/lib/server/delivery/report-gateway";
import { route } from "@/lib/server/http/route";

export const POST = route(api.reportGateway, ({ ctx, app, query, body }) =>
  reportGateway(ctx, app, body, query.takes_part === "true"),
);
