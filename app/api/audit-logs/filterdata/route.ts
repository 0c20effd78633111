import * as api from "@/lib/contracts/events";
import { filterValues } from "@/lib/server/audit/events/filter-values";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getAuditFilters, ({ ctx }) => filterValues(ctx));
